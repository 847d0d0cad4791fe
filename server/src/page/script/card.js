// The card that opens at a token or a cell with its reason, and lets any other token be asked about.
import { all, belowTabs, byId, fill, isDrawn, withAttribute } from './dom.js';
import { detail } from './parts.js';
import { editor, state } from './state.js';

/** @typedef {import('./state.js').Question} Question */

const TOKENS_KEY = '"tokens"';
const MOST_OFFERED = 24;

/** The element that was clicked, for as long as it is in the page. @type {HTMLElement | undefined} */
let anchor;

/** @param {Question} question */
function answerKey({ about, token, detail: key }) {
  return about === undefined || token === undefined ? key : JSON.stringify({ why: [JSON.parse(about), token] });
}

/** The details that the card needs. */
export function cardKeys() {
  if (!state.question) return [];
  return [answerKey(state.question), state.question.isAsking ? TOKENS_KEY : undefined].filter((key) => key !== undefined);
}

/** @param {HTMLElement} element a token, or a cell of the grid @returns {string | null} */
function tokenOf(element) {
  if (!(element instanceof HTMLTableCellElement)) return element.dataset.token ?? null;
  return element.closest('table')?.rows[0]?.cells[element.cellIndex]?.dataset.column ?? null;
}

/** What a click on the element asks, if anything. @param {Element} target @returns {Question | undefined} */
export function questionAt(target) {
  const element = target.closest('[data-token], [data-empty], [data-ask], [data-detail], .ll1 td');
  if (!(element instanceof HTMLElement)) return undefined;
  if (byId('tokens').contains(element)) return { ...state.question, token: tokenOf(element) };
  const about = /** @type {HTMLElement | null} */ (element.closest('[data-about]'))?.dataset.about;
  const wasOpen = element.hasAttribute('aria-expanded');
  anchor = element;
  byId('token').value = '';
  if (wasOpen) return undefined;
  if ('detail' in element.dataset) return { detail: element.dataset.detail };
  return 'ask' in element.dataset ? { about, isAsking: true } : { about, token: tokenOf(element) };
}

/** Finds the clicked element again after its slot was filled anew. @param {Question} question */
function findAnchor({ about, token, isAsking, detail: key }) {
  if (about === undefined) return all(withAttribute('data-detail', key ?? '')).find(isDrawn);
  const holders = all(withAttribute('data-about', about));
  if (isAsking) return holders.flatMap((holder) => all('[data-ask]', holder)).find(isDrawn);
  const inside = (/** @type {HTMLElement} */ holder) => all(holder.matches('.ll1 tr') ? 'td' : '[data-token], [data-empty]', holder);
  const candidates = [...holders.flatMap(inside), ...holders.filter((holder) => 'empty' in holder.dataset)];
  return candidates.find((candidate) => tokenOf(candidate) === token && isDrawn(candidate));
}

/** Whether a range of characters, such as `%x30-39`, has the character. @param {string} token @param {string} character */
function rangeHolds(token, character) {
  const [first, last] = /^%x(\w+)-(\w+)$/.exec(token)?.slice(1).map((digits) => parseInt(digits, 16)) ?? [];
  const code = [...character].length === 1 ? character.codePointAt(0) : undefined;
  return code !== undefined && first !== undefined && last !== undefined && first <= code && code <= last;
}

/** The chips that the typed text leaves. With nothing typed, those that are not in the set. */
export function offeredTokens() {
  const typed = byId('token').value.trim();
  const bare = typed.replace(/^(["'])(.+)\1$/, '$2');
  const chips = all('.member', byId('tokens'));
  if (typed === '') {
    const members = new Set(all('[data-token], [data-empty]', anchor?.closest('[data-about]') ?? byId('reason')).map(tokenOf));
    return chips.filter((chip) => !members.has(tokenOf(chip)));
  }
  const isEmptyWord = (/** @type {HTMLElement} */ chip) => 'empty' in chip.dataset && typed.length > 2 && 'epsilon'.startsWith(typed);
  const similar = chips.filter((chip) => chip.textContent.toLowerCase().includes(bare.toLowerCase()) || isEmptyWord(chip));
  const exact = chips.find((chip) => chip.textContent === typed) ?? chips.find((chip) => chip.dataset.token === bare || rangeHolds(chip.dataset.token ?? '', bare));
  return exact ? [exact, ...similar.filter((chip) => chip !== exact)] : similar;
}

/** @param {Question} question */
function showTokens(question) {
  const html = detail(TOKENS_KEY);
  if (html) fill('tokens', html);
  const offered = offeredTokens();
  const shown = new Set(offered.slice(0, MOST_OFFERED));
  for (const chip of all('.member', byId('tokens'))) {
    chip.hidden = !shown.has(chip);
    chip.setAttribute('aria-pressed', String(tokenOf(chip) === question.token));
  }
  byId('tokens').dataset.more = offered.length > MOST_OFFERED ? `and ${offered.length - MOST_OFFERED} more: type to find one` : '';
  byId('no-token').hidden = !html || offered.length > 0 || byId('token').value.trim() === '';
}

/** @param {Question} question @returns {boolean} false while the answer is on its way */
function showAnswer(question) {
  const key = answerKey(question);
  const html = key === undefined ? '' : detail(key);
  if (html === undefined) return false;
  // A report has one answer for all the tokens that are not there, with a blank for the name.
  const forAnyToken = html === null && !editor && question.about && question.token ? detail(`{"whyNot":${question.about}}`) : null;
  fill('reason', html ?? forAnyToken ?? '<p>This is past the limits of the page. The <code>why</code> and <code>check</code> commands allow more, and <code>report --filter</code> makes a page for some rules alone.</p>');
  const blank = byId('reason').querySelector('code');
  if (forAnyToken && blank) blank.textContent = question.token ?? '';
  return true;
}

/** Puts the card below its anchor, or above where there is more room, and always within the window. */
export function placeCard() {
  const [card, MARGIN] = [byId('card'), 6];
  if (card.hidden || !anchor) return;
  const at = anchor.getBoundingClientRect();
  const [above, below] = [at.top - belowTabs() - 2 * MARGIN, window.innerHeight - at.bottom - 2 * MARGIN];
  const { scrollTop } = card;
  card.style.maxHeight = '';
  const goesBelow = card.offsetHeight <= below || below >= above;
  card.style.maxHeight = `${goesBelow ? below : above}px`;
  card.style.top = `${goesBelow ? at.bottom + MARGIN : at.top - MARGIN - card.offsetHeight}px`;
  card.style.left = `${Math.max(MARGIN, Math.min(at.left - 24, document.documentElement.clientWidth - card.offsetWidth - MARGIN))}px`;
  card.scrollTop = scrollTop;
}

/** @param {boolean} takesFocus only after the user's own click, and never while they type in the editor */
export function showCard(takesFocus) {
  const { question } = state;
  const card = byId('card');
  all('[aria-expanded]').forEach((element) => element.removeAttribute('aria-expanded'));
  if (!question && card.contains(document.activeElement)) anchor?.focus({ preventScroll: true });
  if (question && !(anchor?.isConnected && isDrawn(anchor))) anchor = findAnchor(question);
  if (!question || !anchor) {
    card.hidden = true;
    return;
  }
  anchor.setAttribute('aria-expanded', 'true');
  const isReady = showAnswer(question);
  byId('ask').hidden = !question.isAsking;
  if (question.isAsking) showTokens(question);
  card.classList.toggle('wide', question.detail !== undefined);
  card.hidden = !isReady && !question.isAsking;
  placeCard();
  if (takesFocus && !card.hidden) (question.isAsking ? byId('token') : card).focus({ preventScroll: true });
}

export function forgetAnchor() {
  anchor = undefined;
}
