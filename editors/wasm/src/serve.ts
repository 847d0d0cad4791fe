import instantiate, { Server } from 'grammar-lsp-wasm';
import type { Host } from 'grammar-lsp-wasm';

/** What differs between a browser's worker and a Node.js process. */
export interface Surroundings {
  send(message: object): void;
  readFile: Host['readFile'];
  /** Calls `work` once the messages that have arrived meanwhile are delivered. */
  defer(work: () => void): void;
  exit(status: number): void;
  /** After a panic, or with its memory used up, the module cannot go on. */
  die(reason: unknown): void;
}

/** Starts the server, and returns the function that takes its messages. Those that come early wait for it. */
export function serve(module: BufferSource | Response, surroundings: Surroundings): (message: unknown) => void {
  const host: Host = {
    send: (json) => {
      surroundings.send(JSON.parse(json) as object);
    },
    readFile: surroundings.readFile,
  };
  let ready = instantiate({ module_or_path: module }).then((): Server | undefined => new Server(host));
  let isStepDue = false;

  const enqueue = (work: (server: Server) => void): void => {
    ready = ready
      .then((server) => {
        if (server) work(server);
        return server;
      })
      .catch((reason: unknown) => {
        surroundings.die(reason);
        return undefined;
      });
  };

  const stepSoon = (): void => {
    if (isStepDue) return;
    isStepDue = true;
    surroundings.defer(() => {
      enqueue((server) => {
        isStepDue = false;
        if (server.step()) stepSoon();
      });
    });
  };

  return (message) => {
    enqueue((server) => {
      server.receive(JSON.stringify(message));
      const status = server.exitStatus();
      if (status === undefined) stepSoon();
      else surroundings.exit(status);
    });
  };
}
