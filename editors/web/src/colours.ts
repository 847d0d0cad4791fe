// Colours as in VS Code: our TextMate grammars make a first guess, and the server then tells rules from terminals.
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { Compartment, Prec, StateEffect, StateField } from '@codemirror/state';
import type { Extension, Range } from '@codemirror/state';
import { Decoration, EditorView } from '@codemirror/view';
import type { DecorationSet } from '@codemirror/view';
import { Tag } from '@lezer/highlight';
import { createJavaScriptRegexEngine } from '@shikijs/engine-javascript';
import { INITIAL, Registry } from '@shikijs/vscode-textmate';
import type { IRawGrammar, IToken, StateStack } from '@shikijs/vscode-textmate';
import type { SemanticTokens } from 'vscode-languageserver-protocol';
import abnf from '../../../syntaxes/abnf.tmLanguage.json';
import antlr from '../../../syntaxes/antlr.tmLanguage.json';
import common from '../../../syntaxes/common.tmLanguage.json';
import dispatcher from '../../../syntaxes/grammar.tmLanguage.json';
import handWritten from '../../../syntaxes/hand-written.tmLanguage.json';
import lezer from '../../../syntaxes/lezer.tmLanguage.json';
import yacc from '../../../syntaxes/yacc.tmLanguage.json';
import { ask, documentOf, offsetOf, pluginOf, rangeOf } from './protocol';

/** A class of the style sheet for each start of a TextMate scope, and for each type of semantic token. */
const SCOPES = { comment: 'comment', string: 'terminal', entity: 'rule', constant: 'keyword', variable: 'keyword', 'keyword.control': 'directive', 'keyword.operator': 'operator' };
const TOKEN_TYPES: Record<string, string> = { function: 'rule', type: 'nullable', string: 'terminal', keyword: 'keyword', comment: 'comment' };

/** The patterns look ahead to the end of the line, so a very long one would hold up the page. */
const LONGEST_LINE = 2000;

const engine = createJavaScriptRegexEngine();
const onigLib = { createOnigScanner: engine.createScanner, createOnigString: engine.createString };
const grammars = [dispatcher, common, handWritten, yacc, lezer, antlr, abnf] as IRawGrammar[];
const registry = new Registry({ onigLib, loadGrammar: (scope) => grammars.find(({ scopeName }) => scopeName === scope) });
const tokenTable = Object.fromEntries(Object.values(SCOPES).map((name) => [name, Tag.define()]));

function languageOf({ scopeName }: { scopeName: string }): Extension {
  const textMate = registry.loadGrammar(scopeName);
  return StreamLanguage.define<{ stack: StateStack; tokens: IToken[] }>({
    name: 'grammar',
    tokenTable,
    languageData: { commentTokens: { line: '//' } },
    startState: () => ({ stack: INITIAL, tokens: [] }),
    token(stream, state) {
      if (stream.sol()) {
        const line = stream.string.length > LONGEST_LINE ? undefined : textMate?.tokenizeLine(stream.string, state.stack);
        Object.assign(state, { stack: line?.ruleStack ?? state.stack, tokens: line?.tokens ?? [] });
      }
      const token = state.tokens.find(({ endIndex }) => endIndex > stream.pos);
      stream.pos = Math.min(token?.endIndex ?? Infinity, stream.string.length);
      return Object.entries(SCOPES).find(([start]) => token?.scopes.at(-1)?.startsWith(start))?.[1] ?? null;
    },
  });
}

const TOOL_LANGUAGES = new Map(Object.entries({ yacc, lezer, antlr, abnf }).map(([notation, grammar]) => [notation, languageOf(grammar)]));
const HAND_WRITTEN_LANGUAGE = languageOf(handWritten);
const language = new Compartment();

const setSymbols = StateEffect.define<DecorationSet>();

const symbols = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { changes, effects }) => effects.reduce((last, effect) => (effect.is(setSymbols) ? effect.value : last), marks.map(changes)),
  // The highest precedence gives the innermost element, whose colour wins.
  provide: (field) => Prec.highest(EditorView.decorations.from(field)),
});

const highlighting = syntaxHighlighting(HighlightStyle.define(Object.entries(tokenTable).map(([name, tag]) => ({ tag, class: name }))));

export const colours: Extension = [language.of(languageOf(dispatcher)), highlighting, symbols];

/** The dispatcher only guesses, line by line. The server has seen the whole text and the file's name. */
export function colourAs(view: EditorView, notation: string): void {
  const wanted = TOOL_LANGUAGES.get(notation) ?? HAND_WRITTEN_LANGUAGE;
  if (language.get(view.state) !== wanted) view.dispatch({ effects: language.reconfigure(wanted) });
}

/** Asks the server about the part of the text that is drawn. */
export async function colourSymbols(view: EditorView): Promise<void> {
  const answer = await ask<SemanticTokens>(view, 'textDocument/semanticTokens/range', { textDocument: documentOf(view), range: rangeOf(view, view.viewport) });
  if (!answer) return;
  const legend = pluginOf(view).client.serverCapabilities?.semanticTokensProvider?.legend.tokenTypes ?? [];
  const styles = legend.map((type) => Decoration.mark({ class: TOKEN_TYPES[type] }));
  const marks: Range<Decoration>[] = [];
  const place = { line: 0, character: 0 };
  for (let at = 0; at < answer.data.length; at += 5) {
    const [lines = 0, characters = 0, length = 0, type = 0] = answer.data.slice(at, at + 4);
    place.line += lines;
    place.character = characters + (lines === 0 ? place.character : 0);
    const [from, style] = [offsetOf(view.state.doc, place), styles[type]];
    if (style) marks.push(style.range(from, from + length));
  }
  view.dispatch({ effects: setSymbols.of(Decoration.set(marks)) });
}
