// The server in a forked Node.js process, which exchanges JSON-RPC objects with its parent. The module lies beside this script.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { serve } from './serve';

/** `file` is the path of a URI, so on Windows it has a slash before the drive. */
function readFile(file: string, mostBytes: number): Uint8Array | undefined {
  if (!file.startsWith('/')) return undefined;
  const local = process.platform === 'win32' ? file.replace(/^\/(?=[a-z]:)/i, '') : file;
  try {
    const found = fs.statSync(local);
    return found.isFile() && found.size <= mostBytes ? fs.readFileSync(local) : undefined;
  } catch {
    return undefined;
  }
}

const receive = serve(fs.readFileSync(path.join(__dirname, 'server.wasm')), {
  send: (message) => process.send?.(message),
  readFile,
  defer: setImmediate,
  exit: (status) => process.exit(status),
  die: (reason) => {
    console.error(reason);
    process.exit(1);
  },
});

process.on('message', receive);
process.on('disconnect', () => process.exit(1));
