/**
 * A query language with the shape that makes a panel hard: 130 rules, 190 terminals, a ladder of precedence levels,
 * one rule of 60 alternatives, and FOLLOW sets of over 100 tokens.
 */
export function largeGrammar() {
  const numbered = (count, write) => Array.from({ length: count }, (_, n) => write(n));
  return [
    'Script ::= Statement*',
    `Statement ::= ${numbered(50, (n) => `Command${n}`).join(' | ')}`,
    ...numbered(50, (n) => `Command${n} ::= 'COMMAND${n}' Clause${n}? Expression+`),
    ...numbered(50, (n) => `Clause${n} ::= 'WITH${n}' Variable ( ',' Variable )* ':'`),
    'Expression ::= Level0',
    ...numbered(24, (n) => `Level${n} ::= Level${n + 1} ( 'OP${n}' Level${n + 1} )*`),
    "Level24 ::= Variable | Call | '[' Expression ']'",
    `Call ::= ${numbered(60, (n) => `'FUNCTION${n}' '(' Expression ( ',' Expression )* ')'`).join('\n  | ')}`,
    'Variable ::= NAME',
    '',
  ].join('\n');
}
