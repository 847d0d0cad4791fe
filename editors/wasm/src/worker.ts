// The server in a browser's worker. The first message is the module, and all others are JSON-RPC objects.
import { decode } from './base85.mjs';
import { DIED } from './died';
import { serve } from './serve';

let receive: ((message: unknown) => void) | undefined;

/** A timer would wait 4 ms between two steps, and a second in a hidden tab. */
const channel = new MessageChannel();

/** The playground has the module as gzip in base 85. It is compiled while it is unpacked. */
function unpack(text: string): Response {
  const bytes = new Response(decode(text)).body?.pipeThrough(new DecompressionStream('gzip'));
  return new Response(bytes, { headers: { 'Content-Type': 'application/wasm' } });
}

self.addEventListener('message', ({ data }: MessageEvent<unknown>) => {
  if (receive) {
    receive(data);
    return;
  }
  receive = serve(typeof data === 'string' ? unpack(data) : (data as BufferSource), {
    send: (message) => {
      self.postMessage(message);
    },
    readFile: () => undefined,
    defer: (work) => {
      channel.port1.onmessage = work;
      channel.port2.postMessage(null);
    },
    exit: () => {
      self.close();
    },
    die: (reason) => {
      self.postMessage({ jsonrpc: '2.0', method: DIED, params: { reason: String(reason) } });
      self.close();
    },
  });
});
