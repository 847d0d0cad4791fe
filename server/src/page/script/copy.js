// The clipboard: the buttons that copy a table in a format, and a plain copy that keeps a table's columns.
import { all, isDrawn, toast } from './dom.js';
import { detail } from './parts.js';
import { editor, state } from './state.js';

/** What the next copy event is to carry, for where the clipboard cannot be written directly. @type {string | null} */
let forced = null;

/** @param {string} text @returns {Promise<boolean>} */
async function writeClipboard(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    forced = text;
    const isDone = document.execCommand('copy');
    forced = null;
    return isDone;
  }
}

/** @param {string | null} text null if the table is past a limit @param {string} format */
export async function copyTable(text, format) {
  if (text === null) toast('This is too large to copy from here. The command line prints it.');
  else toast((await writeClipboard(text)) ? `Copied as ${format}.` : 'The browser did not allow the copy.');
}

/** In a report each line of a row ends with that row's number. A table in several parts loses those that are left empty.
 * @param {string} text @param {boolean[]} isKept */
function filteredLatex(text, isKept) {
  const filteredPart = (/** @type {string} */ part) => {
    const kept = part.replace(/^.* %(\d+)\n/gm, (line, row) => (isKept[Number(row)] === false ? '' : line));
    return kept === part || / %\d+\n/.test(kept) ? kept.replace(/ %\d+\n/g, '\n') : '';
  };
  return text.replace(/^.*\\begin\{tabular\}[^]*?^\\end\{tabular\}.*\n(?:\n\\bigskip\n\n)?/gm, filteredPart).replace(/\n\\bigskip\n\n$/, '');
}

/** A report carries each copy whole, and takes out the rows that its filter hides. @param {string | null} text @param {string} key */
export function withFilter(text, key) {
  if (editor || text === null) return text;
  const [table, format] = JSON.parse(key).copy ?? [];
  const rowsByRule = /** @type {[string, number][]} */ (JSON.parse(detail(JSON.stringify({ rowsByRule: table })) ?? '[]'));
  const filter = state.filter.trim().toLowerCase();
  const isKept = rowsByRule.flatMap(([rule, rows]) => Array(rows).fill(rule.toLowerCase().includes(filter)));
  if (format === 'latex') return filteredLatex(text, isKept);
  const lines = text.split(format === 'csv' ? /(?<=\r\n)/ : /(?<=\n)/);
  // The rows are the last lines.
  return lines.filter((_, line) => isKept[line - lines.length + isKept.length] ?? true).join('');
}

/** A cell on one line, with all the members of a folded set and without its buttons. @param {HTMLElement} cell */
function textOfCell(cell) {
  if (cell.dataset.text !== undefined) return cell.dataset.text;
  const copy = /** @type {HTMLElement} */ (cell.cloneNode(true));
  all('.ask, .toggle, .sign, .none', copy).forEach((part) => part.remove());
  all('div', copy).forEach((block) => block.append(' '));
  return copy.textContent.replace(/\s+/g, ' ').trim();
}

/** The selected rows, each whole so that the columns line up. @param {HTMLElement} table @param {Range} range */
function selectedRows(table, range) {
  const rows = all('tr', table).filter((row) => range.intersectsNode(row) && !row.closest('[hidden]'));
  return rows.map((row) => all('th, td', row).map(textOfCell));
}

/** @param {Node} node @param {Range} range @returns {string[][]} lines of cells; text outside a table is one cell */
function selectedLines(node, range) {
  if (!range.intersectsNode(node) || (node instanceof Element && (!isDrawn(node) || node.matches('nav, .copy, #list-tools')))) return [];
  if (node instanceof HTMLTableElement) return selectedRows(node, range);
  if (node instanceof Element && node.querySelector('table, .copy')) return [...node.childNodes].flatMap((child) => selectedLines(child, range));
  const part = new Range();
  part.selectNodeContents(node);
  if (node.contains(range.startContainer)) part.setStart(range.startContainer, range.startOffset);
  if (node.contains(range.endContainer)) part.setEnd(range.endContainer, range.endOffset);
  return part.toString().trim() === '' ? [] : [[part.toString().trim()]];
}

/** The style tells a spreadsheet that a cell such as `+ T` is text and no formula. @param {string[][]} lines */
function asHtml(lines) {
  const escape = (/** @type {string} */ text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const cell = (/** @type {string} */ text) => `<td style="mso-number-format:'\\@'">${escape(text)}</td>`;
  return `<table>${lines.map((line) => `<tr>${line.map(cell).join('')}</tr>`).join('')}</table>`;
}

/** A selection that crosses cells is copied with tabs between them. @param {ClipboardEvent} event */
export function copySelection(event) {
  if (forced !== null) {
    event.clipboardData?.setData('text/plain', forced);
    event.preventDefault();
    return;
  }
  const selection = document.getSelection();
  if (!selection || selection.isCollapsed) return;
  const range = selection.getRangeAt(0);
  const around = range.commonAncestorContainer;
  if (!(around instanceof Element) || around.closest('td, th')) return;
  const lines = selectedLines(around.closest('table') ?? around, range);
  if (lines.every((line) => line.length < 2)) return;
  const quoted = (/** @type {string} */ text) => (text.startsWith('"') ? `"${text.replaceAll('"', '""')}"` : text);
  event.clipboardData?.setData('text/plain', lines.map((line) => `${line.map(quoted).join('\t')}\n`).join(''));
  event.clipboardData?.setData('text/html', asHtml(lines));
  event.preventDefault();
}
