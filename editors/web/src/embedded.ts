// What the build puts into the page.
import { byId } from './dom';

declare const EMBEDDED: { worker: string; page: string; examples: [Example, ...Example[]] };

interface Example {
  name: string;
  text: string;
}

export const { worker: workerScript, page: analysisPage, examples } = EMBEDDED;

export async function serverModule(): Promise<ArrayBuffer> {
  const characters = atob(byId('server', HTMLScriptElement).text);
  const packed = new Uint8Array(characters.length);
  // `Uint8Array.from` takes ten times as long, and the user is waiting.
  for (let at = 0; at < packed.length; at++) packed[at] = characters.charCodeAt(at);
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
}
