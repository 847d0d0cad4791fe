// Makes the page show the state: which view is open, and in it the folds, the round and the cursor's rule.
import { all, belowTabs, byId, fill, isDrawn, withAttribute } from './dom.js';
import { lrKey, showLr } from './lr.js';
import { detail } from './parts.js';
import { cursor, editor, state } from './state.js';

/** The tab that is asked for, or else the one that the grammar opens on. */
export function currentTab() {
  return all(`#tabs ${withAttribute('data-view', state.view)}`)[0] ?? all('#tabs [data-opens]')[0];
}

export const currentView = () => currentTab()?.dataset.view ?? '';

const roundCount = () => Number(all('[data-rounds]')[0]?.dataset.rounds ?? 0);

/** An edit can leave fewer rounds than the number that was reached. */
export const currentRound = () => Math.max(0, Math.min(state.round, roundCount() - 1));

const roundKey = () => JSON.stringify({ round: currentRound() });

/** The details that the open view needs. */
export const viewKeys = () => [currentView() === 'rounds' ? roundKey() : lrKey(currentView())].filter((key) => key !== undefined);

function showSections() {
  const tab = currentTab();
  const open = tab?.dataset.sections?.split(' ') ?? [];
  for (const other of all('#tabs [data-view]')) {
    other.setAttribute('aria-selected', String(other === tab));
    other.tabIndex = other === tab ? 0 : -1;
  }
  for (const part of all('[data-section]')) {
    part.classList.toggle('shown', (part.dataset.section ?? '').split(' ').some((name) => open.includes(name)));
  }
}

function showRound() {
  const [count, round] = [roundCount(), currentRound()];
  byId('stepper').hidden = count === 0;
  Object.assign(byId('round'), { max: count - 1, value: round });
  byId('previous-round').disabled = round === 0;
  byId('next-round').disabled = round >= count - 1;
  byId('round-count').textContent = `Step ${round + 1} of ${count}`;
  const stages = all('[data-round]');
  const reached = stages.filter((stage) => Number(stage.dataset.round) <= round).at(-1);
  stages.forEach((stage) => stage.setAttribute('aria-pressed', String(stage === reached)));
  const html = count === 0 ? '' : detail(roundKey());
  if (html !== undefined) fill('round-detail', html ?? '<p>This round is past the limits of the page. <code>sets --steps</code> prints it.</p>');
}

/** A report has no server to filter for it, or to draw the chosen rule. */
function showReport() {
  const filter = state.filter.trim().toLowerCase();
  all('main [data-rule]').forEach((part) => (part.hidden = !part.closest('#rule') && !part.dataset.rule?.toLowerCase().includes(filter)));
  byId('extent').hidden = filter !== '';
  const rule = state.rule ?? all('#flow-rule option')[1]?.getAttribute('value');
  if (rule) fill('rule', detail(JSON.stringify({ rule })) ?? '<p>This rule is not in the report. <code>report --filter</code> makes one that has it.</p>');
}

/** Marks the rule that the cursor is in. @returns {HTMLElement[]} its parts in the open view */
export function markCursor() {
  const holds = (/** @type {string} */ range) => {
    const [first, last] = range.split('-').map(Number);
    return Number(first) <= cursor.line && cursor.line <= Number(last);
  };
  return all('.shown [data-lines]').filter((part) => part.classList.toggle('current', !part.closest('#rule') && (part.dataset.lines ?? '').split(' ').some(holds)));
}

/** Scrolls to the cursor's rule, unless a part of it is in sight. */
export function revealCursor() {
  const parts = markCursor().filter(isDrawn);
  const isInSight = (/** @type {HTMLElement} */ part) => {
    const { top, bottom } = part.getBoundingClientRect();
    return top >= belowTabs() && bottom <= window.innerHeight;
  };
  if (!parts.some(isInSight)) parts[0]?.scrollIntoView({ block: 'center' });
}

export function showViews() {
  showSections();
  if (!editor) showReport();
  if (currentView() === 'rounds') showRound();
  showLr(currentView());
  for (const fold of all('.shown [data-fold]')) fold.classList.toggle('open', state.opened.includes(fold.dataset.fold ?? ''));
  markCursor();
}
