// Blind slips of the hand. They know nothing of any format but its comments, where a slip would change nothing.
const WORD = /[A-Za-z_][\w-]*/g;
const MARK = /[^\w\s]/g;
const LINE = /^.*\S.*\n/gm;
const COMMENT = /(?<=^|\s)\/\*[^]*?\*\/|(?<=^|\s)\/\/.*/g;

const one = (list, roll) => list[roll(list.length)];

const KINDS = [
  ['a letter lost', WORD, (word, roll, at = roll(word.length)) => word.slice(0, at) + word.slice(at + 1)],
  ['a letter added', WORD, (word) => `${word}s`],
  ['a capital changed', WORD, ([first, ...rest]) => (first === first.toLowerCase() ? first.toUpperCase() : first.toLowerCase()) + rest.join('')],
  ['a word lost', WORD, () => ''],
  ['a word added', WORD, (word, roll, _, text) => `${word} ${one(text.match(WORD), roll)}`],
  ['a word mistaken', WORD, (_word, roll, _, text) => one(text.match(WORD), roll)],
  ['a line lost', LINE, () => ''],
  ['a line doubled', LINE, (line) => line + line],
  ['a mark lost', MARK, () => ''],
  ['a mark added', MARK, (mark, roll, _, text) => mark + one(text.match(MARK), roll)],
  ['a wrong number', /(?<=[$@])\d/g, (digit, roll) => String(Number(digit) + 1 + roll(2))],
];

/** The matches that start outside the comments. */
export function placesOf(pattern, text) {
  const bare = text.replace(COMMENT, (comment) => comment.replace(/[^\n]/g, ' '));
  return [...bare.matchAll(pattern)].map(({ index, 0: found }) => ({ index, found: text.substr(index, found.length) }));
}

/** The text with one slip, and a description of that. */
export function slip(text, roll) {
  for (;;) {
    const [kind, pattern, change] = one(KINDS, roll);
    const places = placesOf(pattern, text);
    if (places.length === 0) continue;
    const { index, found } = one(places, roll);
    const [before, made] = [text.slice(0, index), change(found, roll, undefined, text)];
    const what = `${kind} in line ${before.split('\n').length}: ${JSON.stringify(found)} became ${JSON.stringify(made)}`;
    if (made !== found) return { text: before + made + text.slice(index + found.length), what };
  }
}
