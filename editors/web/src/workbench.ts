// The editor, the server and the analysis, all on one draft at a time.
import { setDiagnostics } from '@codemirror/lint';
import { LSPClient } from '@codemirror/lsp-client';
import { EditorState, Transaction } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import type { ViewUpdate } from '@codemirror/view';
import { RENAME_AT, actionCapabilities } from './actions';
import { Analysis } from './analysis';
import { colourSymbols } from './colours';
import { commandButtons } from './commands';
import { diagnostics } from './diagnostics';
import { byId, element } from './dom';
import { features } from './editor';
import { analysisPage } from './embedded';
import { refreshHints } from './hints';
import { SHOW_SET, setOpener } from './hover';
import { fileName } from './neighbours';
import { dismiss, notify } from './notices';
import { showPane } from './panes';
import { REPAIR, coalesced, reveal, select } from './protocol';
import { Server } from './server';
import { withoutSheet } from './sheet';
import { refreshStatus, setUpStatus, withdrawStatus } from './status';
import type { Draft } from './storage';

const LANGUAGE = 'grammar';

/** One folder for all, so that an ANTLR grammar finds its lexer. */
const uriOf = (name: string): string => `file:///drafts/${encodeURIComponent(name.toWellFormed())}`;

export class Workbench {
  readonly view = new EditorView({ parent: byId('editor', HTMLDivElement) });
  readonly client: LSPClient;
  readonly analysis: Analysis;
  private readonly server = new Server({
    restarted: this.reopen.bind(this),
    gaveUp: this.withdrawResults.bind(this),
    busy: (isBusy) => (byId('busy', HTMLSpanElement).hidden = !isBusy),
  });
  /** The id and the name of the draft in the editor. */
  private shown = '';
  /** By those, so that undo and the cursor are there when the user comes back. */
  private readonly states = new Map<string, EditorState>();
  /** The other ANTLR drafts, which the server needs open to read them. */
  private neighbours: Draft[] = [];
  private readonly frame = byId('page', HTMLIFrameElement);
  private readonly recolour = coalesced(() => colourSymbols(this.view));
  private readonly refreshHints = coalesced(() => refreshHints(this.view));
  private readonly refreshStatus = coalesced(() => refreshStatus(this.view));

  constructor(private readonly onEdit: (text: string, isRepair: boolean) => void) {
    this.client = new LSPClient({
      initializationOptions: { commandLinks: true, inlayHints: 'informative', commands: [SHOW_SET, RENAME_AT] },
      extensions: [diagnostics(this.analysed.bind(this)), actionCapabilities],
      // The server's own watch ends a request that is stuck.
      timeout: 2 ** 30,
    }).connect(this.server);
    this.analysis = new Analysis(this.frame, analysisPage, this.view, (range, staysInSight) => {
      if (!staysInSight) showPane('grammar');
      (staysInSight ? select : reveal)(this.view, range);
    });
    byId('tools', HTMLDivElement).append(...commandButtons(this.view));
    setUpStatus(this.view);
  }

  /** Does only what is needed to show this, so it can be called at any time. */
  show(draft: Draft, neighbours: Draft[]): void {
    const [key, known] = [`${draft.id} ${draft.name}`, this.neighbours];
    const isKnown = ({ name, text }: Draft, index: number): boolean => known[index]?.name === name && known[index].text === text;
    if (key === this.shown) this.replaceText(draft.text);
    if (key === this.shown && neighbours.length === known.length && neighbours.every(isKnown)) return;
    for (const { name } of known) this.client.didClose(uriOf(name));
    if (key !== this.shown) {
      // This ends a completion that is on its way, which CodeMirror would otherwise open in the next text.
      this.view.dispatch({ selection: this.view.state.selection });
      this.states.set(this.shown, withoutSheet(this.view.state));
      this.shown = key;
      dismiss('text');
      const earlier = this.states.get(key);
      this.view.setState(earlier?.doc.toString() === draft.text ? earlier : this.newState(draft));
    }
    this.neighbours = neighbours;
    this.openNeighbours();
    this.server.resume();
  }

  /** For another tab's edit. Only what differs is replaced, so that the cursor stays, and Undo takes back none of it. */
  private replaceText(text: string): void {
    const old = this.view.state.doc.toString();
    if (old === text) return;
    let [from, kept] = [0, 0];
    while (from < old.length && old[from] === text[from]) from++;
    while (from + kept < Math.min(old.length, text.length) && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
    const changes = { from, to: old.length - kept, insert: text.slice(from, text.length - kept) };
    this.view.dispatch({ changes, annotations: Transaction.addToHistory.of(false) });
  }

  private newState(draft: Draft): EditorState {
    const openSet = (rule: string, set: string): void => {
      showPane('analysis');
      this.analysis.show({ view: 'rule', rule, set });
    };
    const extensions = [features, this.client.plugin(uriOf(fileName(draft)), LANGUAGE), setOpener.of(openSet), EditorView.updateListener.of(this.updated.bind(this))];
    return EditorState.create({ doc: draft.text, extensions });
  }

  private updated({ docChanged, selectionSet, viewportChanged, state, transactions }: ViewUpdate): void {
    if (docChanged) {
      this.client.sync();
      this.server.resume();
      // What was said of the text before may no longer be so.
      dismiss('text');
      this.onEdit(state.doc.toString(), transactions.some((transaction) => transaction.isUserEvent(REPAIR)));
    } else if (viewportChanged) {
      this.recolour();
      this.refreshHints();
    }
    if (docChanged || selectionSet) this.analysis.cursorMoved();
  }

  /** All else waits for the diagnostics, so that the squiggles come first and a slow LR verdict is taken up too. */
  private analysed(): void {
    dismiss('server');
    this.frame.hidden = false;
    this.recolour();
    this.refreshStatus();
    this.refreshHints();
    this.analysis.changed();
  }

  private openNeighbours(): void {
    for (const { name, text } of this.neighbours) {
      this.client.notification('textDocument/didOpen', { textDocument: { uri: uriOf(name), languageId: LANGUAGE, version: 0, text } });
    }
  }

  private reopen(): void {
    this.client.workspace.connected();
    this.openNeighbours();
  }

  /** What is shown may be of an earlier text. */
  private withdrawResults(): void {
    this.view.dispatch(setDiagnostics(this.view.state, []));
    withdrawStatus();
    this.analysis.reset();
    this.frame.hidden = true;
    const retry = element('button', { onclick: this.server.resume.bind(this.server) }, 'Try again');
    notify('server', 'The analysis failed twice on this text, or took too long. Your text is kept, and the next edit starts it again.', retry);
  }
}
