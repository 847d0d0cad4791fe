// The module that `build.mjs` generates from `server/src/lsp/stepped/bindings.rs`. It is declared here so that the
// type checker needs no build.
declare module 'grammar-lsp-wasm' {
  export interface Host {
    send(json: string): void;
    /** Undefined for a file that cannot be read, or is larger. */
    readFile(path: string, mostBytes: number): Uint8Array | undefined;
  }

  export class Server {
    constructor(host: Host);
    receive(json: string): void;
    /** Does one job, and says whether there was one. */
    step(): boolean;
    exitStatus(): number | undefined;
  }

  export default function instantiate(options: { module_or_path: BufferSource | Response }): Promise<unknown>;
}
