// Builds the server for WebAssembly, for the playground and the extension.
// WASM_CARGO names a cargo to use in place of the usual one, where that cannot be given the target.
import fs from 'node:fs';
import path from 'node:path';
import { rustNotices } from './notices.mjs';
import { buildWithCargo, root, run, tryRun } from './tools.mjs';

const TARGET = 'wasm32-unknown-unknown';

/** As much as a thread of the native server has. */
const STACK_BYTES = 8 << 20;

const dist = path.join(root, 'editors/wasm/dist');

/** The module, once it is built. */
export const wasmFile = path.join(dist, 'server_bg.wasm');

/** Tells esbuild where the module's JavaScript side is. */
export const alias = { 'grammar-lsp-wasm': path.join(dist, 'server.js') };

export const MISSING_TARGET = `Rust's WebAssembly target is missing. "rustup target add ${TARGET}" installs it.`;

export function canBuildWasm() {
  if (process.env.WASM_CARGO) return true;
  const { status, stdout } = tryRun('rustc', ['--print', 'target-libdir', '--target', TARGET], { stdio: 'pipe' });
  return status === 0 && fs.existsSync(stdout.trim());
}

/** Returns the notices of the libraries in it. */
export function buildWasm() {
  const flags = ['--lib', '--crate-type', 'cdylib', '--profile', 'wasm', '--target', TARGET, '--', '-C', `link-arg=-zstack-size=${STACK_BYTES}`];
  const built = buildWithCargo(process.env.WASM_CARGO || 'cargo', ['rustc', ...flags]);
  const module = String(built.filenames.find((file) => file.endsWith('.wasm')));
  run('cargo', ['run', '--locked', '--package', 'grammar-lsp-bind', '--example', 'bind', '--', module, dist]);
  return rustNotices(built);
}
