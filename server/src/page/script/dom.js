// Finding and filling the page's elements. All markup comes from the server, already escaped.
// The server joins these modules into one, so each import stands on one line and no two top-level names are the same.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @param {string} selector @param {ParentNode} within */
export const all = (selector, within = document) => /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

/** @param {string} name @param {string} value */
export const withAttribute = (name, value) => `[${name}="${CSS.escape(value)}"]`;

/** @param {Element} element */
export const isDrawn = (element) => element.getClientRects().length > 0;

/** Where the part of the window begins that the tabs and the filter do not cover. */
export const belowTabs = () => Math.max(...['tabs', 'list-tools'].map((id) => byId(id).getBoundingClientRect().bottom));

/** What each slot holds, so that an unchanged one keeps its focus and scroll position. @type {Map<string, string>} */
const filled = new Map();

/** @param {string} id @param {string} html */
export function fill(id, html) {
  if (filled.get(id) === html) return;
  filled.set(id, html);
  const slot = byId(id);
  const wereOpen = all('details', slot).map((details) => details.hasAttribute('open'));
  const scrolled = slot.querySelector('.scroll');
  const [left, top] = [scrolled?.scrollLeft ?? 0, scrolled?.scrollTop ?? 0];
  slot.innerHTML = html;
  all('details', slot).forEach((details, index) => details.toggleAttribute('open', wereOpen[index] ?? false));
  if (left + top > 0) slot.querySelector('.scroll')?.scrollTo(left, top);
}

export function emptyAllSlots() {
  for (const id of filled.keys()) fill(id, '');
}

let toastTimer = 0;

/** @param {string} message */
export function toast(message) {
  byId('toast').textContent = message;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (byId('toast').textContent = ''), 3000);
}
