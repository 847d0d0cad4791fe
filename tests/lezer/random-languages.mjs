// Random Lezer grammars that look like languages: operators, keywords, tokens that overlap, comments and forks.
import { dice } from './tools.mjs';

export function randomLanguage(seed) {
  const roll = dice(seed);
  const pick = (...choices) => choices[roll(choices.length)];
  const maybe = (text, sides = 2) => (roll(sides) ? '' : text);
  const shuffled = (items) => items.map((item) => [roll(1000), item]).sort(([one], [other]) => one - other).map(([, item]) => item);
  const dynamic = () => maybe(`[@dynamicPrecedence=${pick(-2, -1, 1, 2)}]`);
  const keyword = pick('@specialize', '@specialize', '@extend');
  const fork = keyword === '@extend' || roll(2);
  const levels = shuffled(['a', 'b', 'c', 'call', 'prefix']).map((name) => `${name} ${pick('@left', '@left', '@right')}`);
  const operators = shuffled(['"+"', '"++"', '"*"', '"/"', '"<"', '"<<"', '"=="', 'Op']).slice(0, 2 + roll(3));
  const binary = operators.map((operator) => `expr !${pick(...'abc')} ${operator} expr`).join(' | ');
  const expressions = [
    fork ? 'Name ~t' : 'Name',
    'Number',
    pick(`Binary { ${binary} }`, `(${binary})`, `[@name=Bin] { ${binary} }`),
    maybe(`Unary { !prefix ${pick('"-"', '"!"', '"--"')} expr }`),
    maybe(`Call${dynamic()} { expr !call Args { "(" list<expr> ")" } }`),
    maybe(pick('Paren { "(" expr ")" }', 'paren')),
    maybe('Object { "{" list<Name> "}" }'),
    maybe('String'),
    maybe('Regex', 3),
    maybe('kw<"if"> Cond { "[" expr "]" }', 4),
  ];
  const statements = [
    pick('Line { expr ";" }', 'expr ";"', 'line'),
    maybe(`Block { ${pick('!block', '!block', '~t')} "{" stmt* "}" }`),
    maybe(`If { kw<"when"> "(" expr ")" stmt (!else kw<"else"> stmt)? }`),
    maybe(`Let${dynamic()} { kw<"let"> ${pick('Name', 'Name+', 'Def { Name }')} ("=" expr)? ";" }`),
    fork ? `Decl${dynamic()} { Type { Name ~t } ${pick('"*"?', '"*"', '("<" Name ">")?', '')} ${pick('Name', 'Def { Name }')} ";" }` : '',
    maybe(`Empty { ${pick('";"', '"@" nothing ";"', '"@" Nothing ";"')} }`, 3),
  ];
  const comments = [maybe('Comment'), maybe(pick('Note', 'note'), 3)].filter(Boolean);
  const tokenLevels = shuffled([['Comment', '"/"'], ['Regex', '"/"'], ['Comment', 'Regex'], ['Op', '"<"', '"<<"'], ['Number', 'Name']]);
  const strings = pick(
    '@skip {} { String { "\'" (text | Escape)* quote } }\n@local tokens { quote { "\'" } Escape { "\\\\" _ } @else text }',
    'String { string }',
  );
  return `@precedence { block @cut, else @right, ${levels.join(', ')} }
@top Program { ${pick('stmt*', 'stmt+', 'stmt stmt?')} }
${maybe('@top Single { expr }', 4)}
stmt { ${shuffled(statements.filter(Boolean)).join(' | ')} }
expr { ${shuffled(expressions.filter(Boolean)).join(' | ')} }
line { expr ";" }
paren${maybe('[@inline]')} { "(" expr ")" }
nothing { "" }
Nothing { ${pick('""', '"!"?')} }
list<item> { ${pick('"" | item ("," item)*', '(item ("," item)* ","?)?')} }
kw<word> { ${keyword}${pick('[@name={word}]', '[@name=Kw]', '')}<Name, word> }
${strings}
@skip {} { Note { "#[" (Word | " ")* "]" } note { "#(" Word? ")" } }
@skip { ${['space', ...comments].join(' | ')} }
@tokens {
  space { $[ \\n]+ }
  Name { $[a-z] ${pick('$[a-z]*', '$[a-z0-9]*')} }
  Word { $[a-z]+ }
  Number { @digit+ ${maybe('("." @digit+)?')} }
  Op { ${pick('"<" "="?', '$[%^]', '"<"+ ">"')} }
  Regex { "/" $[a-z]+ "/" }
  Comment { "//" $[a-z ]* }
  string { "'" $[a-z ]* "'" }
  ${tokenLevels.filter(() => roll(5)).map((list) => `@precedence { ${(roll(5) ? list : shuffled(list)).join(', ')} }`).join('\n  ')}
  ${['"("', '")"', '"+"', '";"', '"{"[@name=Open]'].filter(() => roll(3) === 0).join(' ')}
}
`;
}
