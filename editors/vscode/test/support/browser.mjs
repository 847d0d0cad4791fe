import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';

export const extension = path.resolve(import.meta.dirname, '../..');
export const root = path.resolve(extension, '../..');

/** The native server that packaging put in dist/. */
export const binary = path.join(extension, `dist/${process.platform}-${process.arch}/grammar-lsp`);

/** Headless Chromium that can reach loopback only. */
export function openBrowser() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking', '--disable-component-update',
      '--disable-sync', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
}

export const example = (name) => fs.readFileSync(path.join(root, 'examples', name), 'utf8');

export const temporaryFolder = () => fs.mkdtempSync(path.join(os.tmpdir(), 'grammar-lsp-'));

/** Saves a picture under target/screenshots, for people to look at. */
export const screenshot = (page, name) => page.screenshot({ path: path.join(root, 'target/screenshots', process.env.SERVER_BUILD ?? '', `${name}.png`) });

/** Repeats `check` until it stops throwing, since an editor does everything a little later. */
export async function eventually(check, seconds = 40) {
  for (const deadline = Date.now() + seconds * 1000; ; await sleep(150)) {
    try {
      return await check();
    } catch (failure) {
      if (Date.now() > deadline) throw failure;
    }
  }
}

export const shows = (locator, pattern) => eventually(async () => assert.match((await locator.allTextContents()).join('\n').replaceAll('\u00a0', ' '), pattern));
export const counts = (locator, number) => eventually(async () => assert.equal(await locator.count(), number));
