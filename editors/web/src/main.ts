// Which draft is shown, and the controls that change that.
import { byId, element } from './dom';
import { Drafts } from './drafts';
import type { Draft } from './drafts';
import { examples } from './embedded';
import { copyLink, readFile, save } from './files';
import { readFragment } from './link';
import { chosen, options } from './menus';
import { attempt, dismiss, notify, reasonOf } from './notices';
import { showPane } from './panes';
import { Workbench } from './workbench';

const draftMenu = byId('drafts', HTMLSelectElement);
const compareMenu = byId('compare', HTMLSelectElement);
const fileInput = byId('file', HTMLInputElement);

const drafts = new Drafts(changedElsewhere);
const workbench = new Workbench({ edited, comparedWith: () => (compareMenu.value === AS_OPENED ? asOpened : chosen(compareMenu, drafts)) });

/** A value of `compareMenu` that no file can have as its name. */
const AS_OPENED = '/';

let current: Draft = examples[0];
let asOpened: Draft = current;

function fillMenus(): void {
  const compared = compareMenu.value;
  draftMenu.replaceChildren(...options(drafts.all()));
  draftMenu.value = current.name;
  const others = options(drafts.all().filter(({ name }) => name !== current.name));
  compareMenu.replaceChildren(element('option', { value: '' }, 'Compare with…'), element('option', { value: AS_OPENED }, 'The text as it was opened'), ...others);
  compareMenu.value = compared;
}

function show(draft: Draft): void {
  current = draft;
  asOpened = { name: 'the text as it was opened', text: draft.text };
  compareMenu.value = '';
  document.title = `${draft.name} · Grammar playground`;
  dismiss('action');
  fillMenus();
  workbench.show(draft, drafts.all());
  warnIfUnstored();
}

/** A link in the address bar would win at the next reload, so it goes once the user turns to other text. */
function takeUpCurrent(): void {
  drafts.rememberAsLast(current.name);
  if (location.hash !== '') history.replaceState(null, '', location.href.replace(/#.*/s, ''));
}

function open(draft: Draft): void {
  show(drafts.add(draft));
  takeUpCurrent();
}

function edited(text: string): void {
  if (text === current.text) return;
  current = drafts.store({ ...current, text });
  takeUpCurrent();
  warnIfUnstored();
}

function changedElsewhere(): void {
  // What is on this screen stays, even if another tab has deleted it.
  const draft = drafts.get(current.name) ?? drafts.store(current);
  fillMenus();
  if (draft.text === current.text) return;
  current = draft;
  workbench.view.dispatch({ changes: { from: 0, to: workbench.view.state.doc.length, insert: draft.text } });
}

function warnIfUnstored(): void {
  if (drafts.unstored.has(current.name)) notify('storage', 'This browser does not keep the text: its storage is off or full. Use Save before you leave.');
  else dismiss('storage');
}

function openLink(): boolean {
  const link = readFragment(location.hash);
  if (!link) return false;
  const own = drafts.last();
  show(drafts.add(link.draft));
  const onclick = (): void => {
    open(drafts.get(own?.name ?? '') ?? current);
  };
  const back = own && own.name !== current.name ? [element('button', { onclick }, 'Back to mine')] : [];
  if (link.isDamaged) notify('action', 'The link is damaged or was cut short, so this may not be the whole grammar.', ...back);
  else if (back.length > 0) notify('action', 'This grammar is from the link. Your own are kept in the list.', ...back);
  return true;
}

async function openFiles(files: File[]): Promise<void> {
  const said: string[] = [];
  for (const file of files) {
    try {
      const { draft, caveat } = await readFile(workbench.client, file);
      open(draft);
      if (caveat !== null) said.push(`${file.name}: ${caveat}.`);
    } catch (failure) {
      said.push(`${reasonOf(failure)}.`);
    }
  }
  if (said.length > 0) notify('action', said.join(' '));
}

function deleteCurrent(): void {
  const deleted = current;
  drafts.delete(deleted.name);
  open(drafts.all()[0] ?? { name: 'new.grammar', text: '' });
  const onclick = (): void => {
    open(deleted);
  };
  notify('action', `${deleted.name} is deleted from this browser.`, element('button', { onclick }, 'Undo'));
}

const BUTTONS: Record<string, () => void> = {
  new: () => {
    open({ name: 'new.grammar', text: '' });
    showPane('grammar');
    workbench.view.focus();
  },
  open: () => {
    fileInput.click();
  },
  save: () => {
    save(current);
  },
  link: () => {
    attempt(copyLink(current));
  },
  delete: deleteCurrent,
};

for (const [id, action] of Object.entries(BUTTONS)) byId(id, HTMLButtonElement).addEventListener('click', action);
window.addEventListener('keydown', (event) => {
  const action = (event.ctrlKey || event.metaKey) && { s: BUTTONS.save, o: BUTTONS.open }[event.key];
  if (!action) return;
  event.preventDefault();
  action();
});
draftMenu.addEventListener('change', () => {
  open(chosen(draftMenu, drafts) ?? current);
});
compareMenu.addEventListener('change', () => {
  workbench.analysis.show({ view: compareMenu.value === '' ? '' : 'comparison' });
});
fileInput.addEventListener('change', () => {
  attempt(openFiles([...(fileInput.files ?? [])]));
  // Else choosing the same file again would be no change.
  fileInput.value = '';
});
// Left to itself, the editor would paste a dropped file into the text, and the page would give way to it.
for (const type of ['dragover', 'drop'] as const) {
  const takeFiles = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    event.stopPropagation();
    if (type === 'drop') attempt(openFiles([...event.dataTransfer.files]));
  };
  window.addEventListener(type, takeFiles, { capture: true });
}
window.addEventListener('hashchange', openLink);
window.addEventListener('beforeunload', (event) => {
  if (drafts.unstored.size > 0) event.preventDefault();
});

if (!openLink()) {
  const last = drafts.last();
  open(last ?? examples[0]);
  if (!last) notify('action', 'Hover a rule, or tap it and press Sets, for its FIRST and FOLLOW. Each token there leads to its production. New starts a grammar of your own.');
}
