// The built file in Chromium, opened from the disk with the network off. The helpers and Playwright are the extension's.
import assert from 'node:assert/strict';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { eventually, root, shows } from '../../vscode/test/support/browser.mjs';

export const file = path.join(root, 'editors/web/dist/index.html');
export const address = pathToFileURL(file).href;
export const linkTo = (text) => `${address}#grammar=${encodeURIComponent(text)}`;

export class Playground {
  /** Every error, and every request that is not for the page itself. */
  faults = [];

  /** A browser profile of its own. `prepare` runs in each page before ours. */
  static async open(browser, { url = address, prepare, ...options } = {}) {
    const context = await browser.newContext({ offline: true, viewport: { width: 1280, height: 760 }, permissions: ['clipboard-read', 'clipboard-write'], ...options });
    if (prepare) await context.addInitScript(prepare);
    return new Playground(await context.newPage()).load(url);
  }

  constructor(page) {
    this.page = page;
    page.on('console', (message) => this.faults.push(message.text()));
    page.on('pageerror', (error) => this.faults.push(error.message));
    page.on('request', (request) => /^(blob:|data:)|index\.html/.test(request.url()) || this.faults.push(request.url()));
    this.status = page.locator('#status');
    this.notices = page.locator('#notices');
    this.sheet = page.locator('.sheet');
    this.squiggles = page.locator('.cm-lint-marker');
    this.analysis = page.frameLocator('#page');
  }

  async load(url) {
    await this.page.goto(url);
    await shows(this.status, /^(?!Starting)/);
    return this;
  }

  async newTab(url = address) {
    return new Playground(await this.page.context().newPage()).load(url);
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true });
  }

  async text() {
    return (await this.page.locator('.cm-line').allTextContents()).join('\n');
  }

  holds(pattern) {
    return shows(this.page.locator('.cm-line'), pattern);
  }

  selected() {
    return this.page.evaluate(() => `${document.querySelector('.cm-activeLineGutter').textContent}: ${getSelection()}`);
  }

  async write(text) {
    await this.button('New').click();
    await this.page.keyboard.insertText(text);
  }

  /** Both count from 1. */
  async moveTo(line, column) {
    await this.page.locator('.cm-content').focus();
    const keys = ['Control+Home', ...Array(line - 1).fill('ArrowDown'), ...Array(column - 1).fill('ArrowRight')];
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Rests the mouse on the first symbol with this text, and returns the hover once it shows `expected`. */
  async hover(symbol, expected, occurrence = 0) {
    const tooltip = this.page.locator('.cm-tooltip-hover', { hasText: expected });
    await eventually(async () => {
      await this.page.mouse.move(0, 0);
      await this.page.locator('.cm-line').getByText(symbol, { exact: true }).nth(occurrence).hover();
      await tooltip.waitFor({ timeout: 3000 });
    });
    return tooltip;
  }

  upload(files) {
    return this.page.locator('#file').setInputFiles(Object.entries(files).map(([name, bytes]) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(bytes) })));
  }

  /** Of the user's own grammars. */
  names() {
    return this.page.locator('#drafts optgroup').first().locator('option').allTextContents();
  }

  async append(text) {
    await this.page.locator('.cm-content').focus();
    await this.page.keyboard.press('Control+End');
    await this.page.keyboard.insertText(text);
  }

  async rename(name) {
    await this.page.locator('#manage').click();
    await this.page.locator('#name').fill(name);
    await this.page.keyboard.press('Enter');
  }

  /** Playwright's own reload can overtake the page's news that its address has changed. */
  async reload() {
    await Promise.all([this.page.waitForEvent('load'), this.page.evaluate(() => location.reload())]);
    await shows(this.status, /^(?!Starting)/);
  }

  async copyLink() {
    await this.button('Copy link').click();
    await shows(this.notices, /The link is copied/);
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  /** Leaves no room for one more character. */
  fillStorage() {
    return this.page.evaluate(() => {
      for (let size = 1 << 23; size > 0; size >>= 1) {
        try {
          localStorage.setItem('filler', (localStorage.getItem('filler') ?? '') + 'x'.repeat(size));
        } catch {
          continue;
        }
      }
    });
  }

  view(name) {
    return this.analysis.locator(`#tabs [data-view="${name}"]`).click();
  }

  close() {
    return this.page.context().close();
  }
}

/** Opens a playground that is closed with the test, and must have had no fault by then. */
export const opener = (browser) => async (context, options) => {
  const web = await Playground.open(browser, options);
  context.after(async () => {
    await web.close();
    assert.deepEqual(web.faults, []);
  });
  return web;
};
