// The behaviour of the analysis page. All markup comes from the server, already escaped.
// In the panel it is asked for through the extension; a report carries it in #details.
'use strict';

/**
 * @typedef {{ slots: Record<string, string>, details: Record<string, string> }} Parts
 * @typedef {{ type: 'parts', parts: Parts | null } | { type: 'changed' } | { type: 'cursor', line: number }} Message
 * @typedef {{ filter: string, sentence: string, why: string | null, flow: string | null, round: number | null, scroll: number }} State
 * @typedef {{ postMessage(message: object): void, getState(): State | undefined, setState(state: State): void }} Editor
 */

/** @type {Editor | undefined} */
const editor = Reflect.get(window, 'acquireVsCodeApi')?.();

/** @type {State} */
const state = editor?.getState() ?? { filter: '', sentence: '', why: null, flow: null, round: null, scroll: 0 };

/** @param {string} id */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @param {string} selector */
const all = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);

/** @type {{ fragments: string[], details: Record<string, number[]> } | null} */
const carried = editor ? null : JSON.parse(byId('details').textContent);

/** @type {Record<string, string>} */
let fetched = {};
let cursorLine = -1;

/** What each slot holds, so that an unchanged one keeps its focus and scroll position. @type {Map<string, string>} */
const filled = new Map();

/** One request is out at a time, and all that happens meanwhile makes one more. */
const requests = { isOut: false, isDue: false, needsSections: true, isFirst: true };

/** @param {string | null} key @returns {string | undefined} */
function detail(key) {
  if (key === null) return undefined;
  return carried ? carried.details[key]?.map((number) => carried.fragments[number]).join('') : fetched[key];
}

function openKeys() {
  const flow = state.flow ?? byId('flow-rule').value;
  return {
    why: state.why,
    flow: flow ? JSON.stringify({ flow }) : null,
    round: state.round === null ? null : JSON.stringify({ round: state.round }),
  };
}

/** @param {string} id @param {string} html */
function fill(id, html) {
  if (filled.get(id) === html) return;
  filled.set(id, html);
  const wasOpen = byId(id).querySelector('details')?.open;
  byId(id).innerHTML = html;
  if (wasOpen) byId(id).querySelector('details')?.setAttribute('open', '');
}

function showReason() {
  all('.reason').forEach((row) => row.remove());
  all('[aria-expanded]').forEach((button) => button.removeAttribute('aria-expanded'));
  const buttons = state.why === null ? [] : all(`[data-why="${CSS.escape(state.why)}"]`);
  const row = buttons[0]?.closest('tr');
  const html = detail(state.why) ?? (carried ? 'This report is too large to carry this chain. The why command gives it.' : '');
  if (!row || !html) return;
  buttons.forEach((button) => button.setAttribute('aria-expanded', 'true'));
  row.insertAdjacentHTML('afterend', `<tr class="reason"><td colspan="4">${html}</td></tr>`);
}

/** The slider's last stop is the finished table. */
function showRound() {
  const rounds = Number(all('[data-rounds]')[0]?.dataset.rounds ?? 0);
  if (state.round !== null && state.round > rounds) state.round = null;
  byId('stepper').hidden = rounds === 0;
  byId('round').max = String(rounds + 1);
  byId('round').value = String(state.round ?? rounds + 1);
  for (const member of all(state.round === null ? '.later, .new' : '[data-round]')) {
    const round = Number(member.dataset.round);
    member.classList.toggle('later', state.round !== null && round > state.round);
    member.classList.toggle('new', round === state.round);
  }
  fill('round-detail', detail(openKeys().round) ?? (state.round === null ? '' : (filled.get('round-detail') ?? '')));
}

function showFlow() {
  const select = byId('flow-rule');
  const first = select.querySelector('option')?.value ?? '';
  select.value = state.flow ?? first;
  if (select.value === '') [select.value, state.flow] = [first, null];
  const html = detail(openKeys().flow);
  if (html !== undefined || first === '') fill('flow', html ?? '');
}

/** @returns {boolean} whether the cursor is in a rule that is drawn */
function showCursor() {
  const holds = (/** @type {string} */ range) => {
    const [first, last] = range.split('-').map(Number);
    return Number(first) <= cursorLine && cursorLine <= Number(last);
  };
  const marked = all('[data-lines]').filter((part) => part.classList.toggle('current', (part.dataset.lines ?? '').split(' ').some(holds)));
  return marked.length > 0;
}

function show() {
  if (carried) {
    const filter = state.filter.trim().toLowerCase();
    all('[data-rule]').forEach((part) => (part.hidden = !part.dataset.rule?.toLowerCase().includes(filter)));
  }
  showReason();
  showRound();
  showFlow();
  showCursor();
}

/** @param {boolean} needsSections */
function request(needsSections) {
  requests.needsSections ||= needsSections;
  requests.isDue = requests.isOut;
  if (!editor || requests.isOut) return;
  const details = Object.values(openKeys()).filter((key) => key !== null);
  const view = { filter: state.filter, sentence: state.sentence, cursorLine: Math.max(cursorLine, 0), details, keepsSections: !requests.needsSections };
  Object.assign(requests, { isOut: true, needsSections: false });
  editor.postMessage({ type: 'request', view });
}

/** @param {Parts | null} parts */
function receive(parts) {
  requests.isOut = false;
  if (parts) {
    const flowAsked = openKeys().flow;
    fetched = parts.details;
    Object.entries(parts.slots).forEach(([id, html]) => fill(id, html));
    show();
    requests.isDue ||= openKeys().flow !== flowAsked;
    if (requests.isFirst && !requests.isDue) {
      requests.isFirst = false;
      window.scrollTo(0, state.scroll);
    }
  }
  if (requests.isDue) request(false);
}

/** @param {Partial<State>} change */
function update(change) {
  Object.assign(state, change);
  editor?.setState(state);
  show();
  request('filter' in change);
}

/** @param {HTMLElement | undefined} part */
function goTo(part) {
  part?.scrollIntoView({ block: 'center' });
  part?.focus({ preventScroll: true });
}

/** @param {EventTarget | null} target */
function activate(target) {
  const part = target instanceof Element ? target.closest('[data-why], [data-at], [data-section]') : null;
  if (!(part instanceof HTMLElement || part instanceof SVGElement)) return;
  const { why, at, section, diagram } = part.dataset;
  if (why !== undefined) update({ why: why === state.why ? null : why });
  if (section !== undefined) byId(section).scrollIntoView();
  if (diagram !== undefined) goTo(all(`figure[data-rule="${CSS.escape(diagram)}"]`)[0]);
  if (at === undefined) return;
  const range = at.split(',').map(Number);
  if (editor) editor.postMessage({ type: 'reveal', range });
  else if (diagram === undefined) goTo(all(`#line-${range[0]}`)[0]);
}

document.addEventListener('click', (event) => activate(event.target));
document.addEventListener('keydown', (event) => {
  // Buttons click by themselves; the links in pictures do not.
  if (event.key === 'Enter' && event.target instanceof SVGElement) activate(event.target);
  if (event.key === 'Escape' && state.why !== null) update({ why: null });
});
byId('filter').addEventListener('input', () => update({ filter: byId('filter').value }));
byId('flow-rule').addEventListener('change', () => update({ flow: byId('flow-rule').value }));
byId('round').addEventListener('input', () => update({ round: Number(byId('round').value) }));

if (editor) {
  byId('filter').value = state.filter;
  byId('sentence').value = state.sentence;
  byId('sentence').addEventListener('input', () => update({ sentence: byId('sentence').value }));
  window.addEventListener('scroll', () => {
    if (!requests.isFirst) editor.setState(Object.assign(state, { scroll: window.scrollY }));
  });
  window.addEventListener('message', (/** @type {MessageEvent<Message>} */ { data }) => {
    if (data.type === 'parts') receive(data.parts);
    if (data.type === 'changed') request(true);
    if (data.type !== 'cursor' || data.line === cursorLine) return;
    cursorLine = data.line;
    if (!showCursor() && all('[data-is-cut]').length > 0) request(true);
  });
  request(true);
} else {
  show();
}
