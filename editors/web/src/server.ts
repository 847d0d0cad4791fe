// The language server in its worker. When that dies or is stuck another takes its place, and the client need not know.
import type { Transport } from '@codemirror/lsp-client';
import { DIED } from '../../wasm/src/died';

interface Message {
  jsonrpc?: string;
  id?: number | string;
  method?: string;
  params?: object;
  error?: { code: number; message: string };
}

export interface Events {
  /** A new server is initialised, and has to be given the documents. */
  restarted(): void;
  /** Two servers in a row have failed on this text. None runs until `resume`. */
  gaveUp(): void;
  busy(isBusy: boolean): void;
}

/** Seconds of silence after which the work is given up. The second try has longer, in case it was only slow. */
const PATIENCE = [15, 60];

/** The same for work on a text that has been edited since. A worker can only be interrupted by ending it. */
const PATIENCE_WHEN_OVERTAKEN = 3;

/** The ids of our own requests. The client's are numbers. */
const [PING, HANDSHAKE] = ['ping', 'handshake'];

export class Server implements Transport {
  private worker: Worker | undefined;
  private readonly handlers = new Set<(message: string) => void>();
  private initialize: Message | undefined;
  private readonly unanswered = new Set<Message['id']>();
  /** Servers that have failed since the last edit. */
  private failures = 0;
  /** Counted in ticks and not by the clock, so that a computer's sleep is no silence. */
  private silentSeconds = 0;
  private isOvertaken = false;

  constructor(private readonly events: Events) {
    this.startWorker();
    setInterval(() => {
      this.watch();
    }, 1000);
  }

  subscribe(handler: (message: string) => void): void {
    this.handlers.add(handler);
  }

  unsubscribe(handler: (message: string) => void): void {
    this.handlers.delete(handler);
  }

  send(json: string): void {
    const message = JSON.parse(json) as Message;
    if (message.method === 'initialize') this.initialize = message;
    if (message.method !== undefined && message.id !== undefined) this.unanswered.add(message.id);
    if (this.worker) this.worker.postMessage(message);
    else this.failRequests();
  }

  /** The text has changed, or the user asks for another try. */
  resume(): void {
    this.failures = 0;
    this.isOvertaken ||= this.silentSeconds > 1;
    // The client sends an edit in a microtask. It has to be dropped first, since the new server gets the whole text.
    if (!this.worker) {
      setTimeout(() => {
        if (!this.worker) this.restart();
      });
    }
  }

  private startWorker(): Worker {
    const worker = (this.worker = takeWorker());
    worker.onmessage = ({ data }: MessageEvent<Message>) => {
      if (worker === this.worker) this.receive(data);
    };
    worker.onerror = () => {
      if (worker === this.worker) this.replace(true);
    };
    return worker;
  }

  private receive(message: Message): void {
    this.endSilence();
    if (message.method === DIED) this.replace(true);
    else if (message.id !== PING && message.id !== HANDSHAKE) this.deliver(message);
  }

  private deliver(message: Message): void {
    if (message.method === undefined) this.unanswered.delete(message.id);
    const json = JSON.stringify(message);
    for (const handler of this.handlers) handler(json);
  }

  private endSilence(): void {
    if (this.silentSeconds > 1) this.events.busy(false);
    this.silentSeconds = 0;
    this.isOvertaken = false;
  }

  /** The server has no method `ping`, but its saying so shows that it is alive. To a name with `$/` it would say nothing. */
  private watch(): void {
    if (!this.worker) return;
    this.silentSeconds++;
    if (this.silentSeconds === 1) this.worker.postMessage({ jsonrpc: '2.0', id: PING, method: 'ping' });
    else if (this.isOvertaken && this.silentSeconds > PATIENCE_WHEN_OVERTAKEN) this.replace(false);
    else if (this.silentSeconds > (PATIENCE[this.failures] ?? 0)) this.replace(true);
    else this.events.busy(true);
  }

  private replace(hasFailed: boolean): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.endSilence();
    this.failRequests();
    if (hasFailed) this.failures++;
    if (this.failures < PATIENCE.length) this.restart();
    else this.events.gaveUp();
  }

  /** `initialize` stays open for the next server, since the client would not ask again. */
  private failRequests(): void {
    const REQUEST_FAILED = -32803;
    for (const id of this.unanswered) {
      if (id !== this.initialize?.id) this.deliver({ id, error: { code: REQUEST_FAILED, message: 'The analysis was stopped before it had an answer.' } });
    }
  }

  private restart(): void {
    const worker = this.startWorker();
    if (this.unanswered.has(this.initialize?.id)) {
      // The client still holds back all that it has to say.
      worker.postMessage(this.initialize);
      return;
    }
    worker.postMessage({ ...this.initialize, id: HANDSHAKE });
    worker.postMessage({ jsonrpc: '2.0', method: 'initialized', params: {} });
    this.events.restarted();
  }
}
