// What the user's clicks and keys and the editor's messages do.
import { cardKeys, forgetAnchor, offeredTokens, placeCard, questionAt, showCard } from './card.js';
import { copySelection, copyTable, withFilter } from './copy.js';
import { all, byId, emptyAllSlots, fill, toast } from './dom.js';
import { isLrView, revealState, stateCount } from './lr.js';
import { accept, detail, forgetDetails, request, unpack } from './parts.js';
import { saveFigure } from './save.js';
import { cursor, editor, playground, remember, state, switchTo } from './state.js';
import { currentRound, currentTab, currentView, markCursor, revealCursor, showViews, viewKeys } from './views.js';

/**
 * @typedef {import('./parts.js').Parts} Parts
 * @typedef {import('./state.js').State} State
 * @typedef {{ type: 'parts', parts: Parts | null } | { type: 'changed' } | { type: 'cursor', line: number, column?: number }
 *   | { type: 'show', view: string, rule?: string, set?: string }} Message
 */

/** What is to be done once the parts that it needs are there. */
const due = {
  /** @type {'saved' | 'cursor' | 'state' | null} */
  scroll: 'saved',
  focusOnCard: false,
  /** A text to copy or to save. @type {{ key: string, deliver: (text: string | null) => Promise<void> } | null} */
  copy: null,
};

/** Where the page itself last sent the cursor. The view does not follow it there. @type {number[]} */
let revealed = [];

const neededKeys = () => [...viewKeys(), ...cardKeys(), ...(due.copy ? [due.copy.key] : [])];

/** @param {boolean} isSettled no answer is still on its way */
function show(isSettled) {
  showViews();
  if (isSettled && due.scroll === 'saved') window.scrollTo(0, state.scroll[currentView()] ?? 0);
  if (isSettled && (due.scroll === 'cursor' || (due.scroll === 'saved' && window.scrollY === 0))) revealCursor();
  if (isSettled && due.scroll === 'state') revealState();
  showCard(due.focusOnCard);
  if (isSettled) Object.assign(due, { scroll: null, focusOnCard: false });
  const text = due.copy ? detail(due.copy.key) : undefined;
  if (due.copy && isSettled && text !== undefined) {
    void due.copy.deliver(text);
    due.copy = null;
  }
}

/** @param {Partial<State>} change */
function update(change) {
  const needsSections = ['view', 'filter', 'stretch', 'form', 'string'].some((key) => key in change);
  remember(change);
  show(!editor);
  request(neededKeys(), needsSections);
}

/** @param {string} view @param {Partial<State>} change */
function openView(view, change = {}) {
  due.scroll = 'saved';
  const scroll = 'rule' in change ? { ...state.scroll, rule: 0 } : state.scroll;
  if (isLrView(view) && isLrView(currentView()) && state.lrState > 0) due.scroll = 'state';
  // In a report, the browser's Back button undoes a change of view.
  if (!editor) history.replaceState(state, '');
  update({ view, stretch: view === 'problems' ? state.problemStretch : null, question: null, scroll, ...change });
  if (!editor) history.pushState(state, '');
}

/** @param {string} filter */
function filterBy(filter) {
  byId('filter').value = filter;
  update({ filter, stretch: null, problemStretch: null });
}

/** @param {Parts | null} parts */
function receive(parts) {
  let isDue = accept(parts);
  if (parts && switchTo(parts.uri)) {
    emptyAllSlots();
    forgetDetails();
    forgetAnchor();
    showInputs();
    due.scroll = 'saved';
    request([], true);
    return;
  }
  if (parts && parts.method !== state.ownMethod) {
    isDue ||= state.method !== null;
    remember({ ownMethod: parts.method, method: null, lrState: 0 });
  }
  if (parts) {
    Object.entries(parts.slots).forEach(([id, html]) => fill(id, html));
    // An edit can change which details are needed, such as the last round.
    isDue ||= neededKeys().some((key) => detail(key) === undefined);
    show(!isDue);
  }
  if (isDue) request(neededKeys(), false);
}

/** @param {number} line @param {number | null} column */
function followCursor(line, column) {
  if (line === cursor.line && column === cursor.column) return;
  const [isFirst, hasLeftLine] = [cursor.line < 0, line !== cursor.line];
  Object.assign(cursor, { line, column });
  const isDrawnHere = markCursor().length > 0;
  if (line === revealed[0] && (column === null || column === revealed[1])) return;
  revealed = [];
  // The first position is no move: the page has only been loaded.
  if (!isFirst) remember({ rule: null });
  const isElsewhereInList = !isDrawnHere && all('[data-shown-stretch]').length > 0 && ['sets', 'table', 'diagrams'].includes(currentView());
  if (isFirst) {
    request(neededKeys(), true);
  } else if (isElsewhereInList && hasLeftLine) {
    due.scroll = 'cursor';
    update({ stretch: null });
  } else if (['rule', 'trial', ''].includes(currentView())) {
    // With no view drawn yet, the answer on its way is for the old place.
    request(neededKeys(), false);
  } else if (hasLeftLine) {
    revealCursor();
  }
}

/** @param {number[]} range @param {boolean} opensRule */
function reveal(range, opensRule) {
  if (editor) {
    revealed = range;
    const stretch = all('[data-shown-stretch]')[0]?.dataset.shownStretch;
    const rule = all('.shown [data-shown-rule]')[0]?.dataset.shownRule ?? state.rule;
    if (!opensRule) remember({ rule, stretch: stretch === undefined ? null : Number(stretch) });
    editor.postMessage({ type: 'reveal', range, opensRule });
  } else if (!opensRule) {
    openView('source');
    byId(`line-${range[0]}`)?.focus();
  }
}

/** @param {HTMLElement} button */
function toggleFold(button) {
  const key = /** @type {HTMLElement | null} */ (button.closest('[data-fold]'))?.dataset.fold ?? '';
  update({ opened: state.opened.includes(key) ? state.opened.filter((other) => other !== key) : [...state.opened, key] });
}

/** @param {number} lrState */
function goToState(lrState) {
  due.scroll = 'state';
  update({ lrState });
}

/** What a click does, by the attribute of what is clicked. @type {Record<string, (value: string, element: HTMLElement) => void>} */
const ACTIONS = {
  unfiltered: () => filterBy(''),
  view: (view) => openView(view),
  start: (rule) => editor?.postMessage({ type: 'start', rule }),
  method: (method) => update({ method, lrState: 0 }),
  state: (number) => goToState(Number(number)),
  'open-rule': (rule) => openView('rule', { rule }),
  at: (range, element) => reveal(range.split(',').map(Number), element.hasAttribute('data-open-rule')),
  toggle: (_, button) => toggleFold(button),
  round: (round) => update({ round: Number(round) }),
  stretch: (stretch) => {
    update({ stretch: Number(stretch), problemStretch: currentView() === 'problems' ? Number(stretch) : state.problemStretch });
    window.scrollTo(0, 0);
  },
  sentence: (sentence) => update({ sentence: (byId('sentence').value = sentence) }),
  copy: (key, button) => {
    due.copy = { key, deliver: (text) => copyTable(withFilter(text, key), button.dataset.format ?? button.textContent) };
    update({});
  },
  save: (key, button) => {
    due.copy = { key, deliver: (svg) => saveFigure(svg, button.dataset.name ?? '') };
    update({});
  },
  working: (working) => update({ working }),
  form: (form) => update({ form }),
};

/** @param {EventTarget | null} target */
function activate(target) {
  if (!(target instanceof Element)) return;
  // The end of a drag over a table is a selection, and no question about the cell.
  const isSelecting = !target.closest('button') && document.getSelection()?.isCollapsed === false;
  const question = isSelecting ? undefined : questionAt(target);
  const element = /** @type {HTMLElement | null} */ (target.closest(Object.keys(ACTIONS).map((name) => `[data-${name}]`).join()));
  due.focusOnCard = question !== undefined;
  if (question || (state.question && !byId('card').contains(target))) update({ question: question ?? null });
  for (const [name, action] of Object.entries(ACTIONS)) {
    const value = element?.getAttribute(`data-${name}`) ?? null;
    if (element && value !== null) action(value, element);
  }
}

/** The arrow keys move among the tabs, and among the cells of the grid. @param {KeyboardEvent} event */
function moveFocus(event) {
  const across = { ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0;
  const down = { ArrowUp: -1, ArrowDown: 1 }[event.key] ?? 0;
  const { target } = event;
  let next;
  if (target instanceof HTMLTableCellElement && target.parentElement instanceof HTMLTableRowElement) {
    next = target.closest('table')?.rows[target.parentElement.rowIndex + down]?.cells[target.cellIndex + across];
    if (next?.tagName !== 'TD') return;
    if (!next.hasAttribute('tabindex')) next.tabIndex = -1;
  } else if (across !== 0 && target === currentTab()) {
    const tabs = all('#tabs [data-view]');
    next = tabs.at((tabs.findIndex((tab) => tab === target) + across) % tabs.length);
    next?.click();
  }
  if (next) event.preventDefault();
  next?.focus();
}

function showInputs() {
  byId('filter').value = state.filter;
  if (!editor) return;
  byId('sentence').value = state.sentence;
  byId('string').value = state.string;
  byId('compact').checked = state.compact;
  byId('list-tokens').checked = state.tokens;
}

document.addEventListener('click', (event) => activate(event.target));
document.addEventListener('keydown', (event) => {
  // Buttons click by themselves; cells and the links in pictures do not.
  if (event.key === 'Enter' && (event.target instanceof SVGElement || event.target instanceof HTMLTableCellElement)) activate(event.target);
  if (event.key === 'Enter' && event.target === byId('token') && byId('token').value.trim() !== '') offeredTokens()[0]?.click();
  if (event.key === 'Escape' && state.question) update({ question: null });
  if (event.key.startsWith('Arrow')) moveFocus(event);
});
document.addEventListener('copy', copySelection);
document.addEventListener('scroll', (event) => event.target === byId('card') || placeCard(), { capture: true });
document.addEventListener('toggle', placeCard, { capture: true });
window.addEventListener('resize', placeCard);
window.addEventListener('scroll', () => due.scroll ?? remember({ scroll: { ...state.scroll, [currentView()]: window.scrollY } }));
byId('close-card').addEventListener('click', () => update({ question: null }));
byId('token').addEventListener('input', () => (state.question?.token === undefined ? showCard(false) : update({ question: { ...state.question, token: undefined } })));
byId('filter').addEventListener('input', () => filterBy(byId('filter').value));
byId('round').addEventListener('input', () => update({ round: Number(byId('round').value) }));
byId('previous-round').addEventListener('click', () => update({ round: currentRound() - 1 }));
byId('next-round').addEventListener('click', () => update({ round: currentRound() + 1 }));
for (const input of /** @type {HTMLInputElement[]} */ (all('.state-number'))) {
  input.addEventListener('input', () => {
    const [typed, count] = [input.value.trim(), stateCount()];
    if (/^\d{1,7}$/.test(typed) && Number(typed) < count) goToState(Number(typed));
    else if (typed !== '') toast(`There is no state ${typed}.${count < Infinity ? ` The last is ${count - 1}.` : ''}`);
  });
}
byId('flow-rule').addEventListener('change', () => {
  openView('rule', { rule: byId('flow-rule').value });
  byId('flow-rule').value = '';
});

if (editor) {
  byId('sentence').addEventListener('input', () => update({ sentence: byId('sentence').value }));
  byId('string').addEventListener('input', () => update({ string: byId('string').value }));
  byId('compact').addEventListener('change', () => update({ compact: byId('compact').checked }));
  byId('list-tokens').addEventListener('change', () => update({ tokens: byId('list-tokens').checked }));
  window.addEventListener('message', (/** @type {MessageEvent<Message>} */ { data, source }) => {
    // Any page that has opened the playground could post to its frame.
    if (playground && source !== window.parent) return;
    if (data.type === 'parts') receive(data.parts);
    if (data.type === 'changed') request(neededKeys(), true);
    if (data.type === 'cursor') followCursor(data.line, data.column ?? null);
    if (data.type !== 'show') return;
    const fold = data.set === undefined ? [] : [JSON.stringify({ [data.set]: data.rule })];
    openView(data.view, { rule: data.rule ?? null, opened: [...new Set([...state.opened, ...fold])] });
    if (data.view === 'trial') byId('sentence').focus();
  });
  showInputs();
  request([], true);
} else {
  history.scrollRestoration = 'manual';
  window.addEventListener('popstate', (/** @type {{ state: State | null }} */ { state: earlier }) => {
    due.scroll = 'saved';
    update(earlier ?? {});
    showInputs();
  });
  // What is plain is shown at once, and what was clicked meanwhile opens when the rest is there.
  showViews();
  for (const [id, slot] of Object.entries(await unpack())) fill(id, slot);
  show(true);
}
