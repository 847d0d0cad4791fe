// The notices of the libraries that go into the extension and the playground, taken from their own packages.
import fs from 'node:fs';
import path from 'node:path';
import { fail } from './tools.mjs';

const RULE = '='.repeat(78);

/** @param {string} folder */
function readPackage(folder) {
  const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const files = fs.readdirSync(folder).filter((file) => /^(licen|copying|notice|thirdpartynotices)/i.test(file)).sort();
  if (files.length === 0) fail(`${name} ${version} comes with no text of its licence, so it cannot be passed on.`);
  const texts = files.map((file) => fs.readFileSync(path.join(folder, file), 'utf8').replaceAll('\r\n', '\n').trim());
  return { name: String(name), line: `  ${name} ${version} (${license})\n`, texts };
}

/**
 * For the npm packages that esbuild has read, each text once.
 * @param {{ inputs: Record<string, unknown> }[]} metafiles
 */
export function npmNotices(metafiles) {
  const files = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const packages = [...folders].map(readPackage).sort((one, other) => (one.line < other.line ? -1 : 1));
  /** @type {Map<string, Set<string>>} */
  const holders = new Map();
  for (const { name, texts } of packages) texts.forEach((text) => holders.set(text, (holders.get(text) ?? new Set()).add(name)));
  const lines = [...new Set(packages.map(({ line }) => line))];
  const sections = [...holders].map(([text, names]) => `\n${RULE}\n${[...names].join(', ')}\n${RULE}\n\n${text}\n`);
  return `grammar-lsp is built with these JavaScript libraries. Their notices follow.\n\n${lines.join('')}${sections.join('')}`;
}

/** What `server/build.rs` has gathered for one build of the server. @param {{ outDir: string }} built */
export function rustNotices({ outDir }) {
  return fs.readFileSync(path.join(outDir, 'notices.txt'), 'utf8') || fail("The notices of the Rust libraries are missing. Cargo's warning above says why.");
}
