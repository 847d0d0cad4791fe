// Where slots and details come from. The panel asks the server through the extension; a report carries them in #details.
import { byId } from './dom.js';
import { cursor, editor, state } from './state.js';

/** @typedef {{ uri: string, name: string, method: string, slots: Record<string, string>, details: Record<string, string> }} Parts */

/** @typedef {{ fragments: string[], details: Record<string, number[]>, slots: Record<string, string> }} Carried */

/** @type {Carried | null} */
let carried = null;

/** Unpacks what a report carries. @returns {Promise<Record<string, string>>} the slots that were too large to leave plain */
export async function unpack() {
  const characters = atob(byId('details').textContent);
  const packed = new Uint8Array(characters.length);
  for (let at = 0; at < packed.length; at++) packed[at] = characters.charCodeAt(at);
  const bytes = new Response(packed).body?.pipeThrough(new DecompressionStream('deflate'));
  carried = /** @type {Carried} */ (await new Response(bytes).json());
  return carried.slots;
}

/** The last answer for each key that was asked for, where `null` is none. @type {Map<string, string | null>} */
let fetched = new Map();

/** One request is out at a time, and all that happens meanwhile makes one more. */
const requests = { isOut: false, isDue: false, needsSections: true, askedSections: false, keys: /** @type {string[]} */ ([]) };

/** @param {string} key @returns {string | null | undefined} null if there is no such detail, and undefined until that is known */
export function detail(key) {
  if (!carried) return fetched.get(key);
  const { details, fragments } = carried;
  return details[key]?.map((number) => fragments[number]).join('') ?? null;
}

/** @param {string[]} keys the details that are open @param {boolean} needsSections */
export function request(keys, needsSections) {
  requests.needsSections ||= needsSections;
  requests.isDue = requests.isOut;
  if (!editor || requests.isOut) return;
  const { view: name, filter, sentence, compact, tokens, method, working, form, string, rule, stretch } = state;
  const place = { cursorLine: Math.max(cursor.line, 0), cursorColumn: cursor.column };
  const view = { name, filter, sentence, compact, tokens, method, working, form, string, rule, stretch, ...place, details: keys, keepsSections: !requests.needsSections };
  Object.assign(requests, { isOut: true, askedSections: requests.needsSections, needsSections: false, keys });
  editor.postMessage({ type: 'request', view });
}

/** Notes an answer. @param {Parts | null} parts @returns {boolean} whether another request is due */
export function accept(parts) {
  requests.isOut = false;
  if (parts) fetched = new Map(requests.keys.map((key) => [key, parts.details[key] ?? null]));
  else requests.needsSections ||= requests.askedSections;
  return requests.isDue;
}

/** The answer was for another file's choices, so nothing of it holds. */
export function forgetDetails() {
  fetched = new Map();
}
