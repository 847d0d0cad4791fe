#!/usr/bin/env python3
"""compare.py BINARY [FILE...]: puts single slips into large grammars, and counts those that `compare` finds.

With no file it uses a grammar of its own. A slip that is neither found nor proved harmless counts as missed.
"""
import copy
import json
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SLIPS_OF_EACH_KIND = 30

# A term is a symbol, or a group with its operator.
Term = str | tuple["Ways", str]
Ways = list[list[Term]]
Rules = dict[str, Ways]


def own_grammar() -> str:
    """A language of 130 rules, with statements, declarations, types, patterns and a ladder of operators."""
    numbers = range(20)
    lines = [
        "program ::= item*",
        "item ::= " + " | ".join(f"declaration{n}" for n in numbers),
        'block ::= "{" statement* "}"',
        'statement ::= expression ";" | block | item | ' + " | ".join(f"statement{n}" for n in numbers),
        'type ::= NAME ( "<" type ( "," type )* ">" )? | "[" type "]" | ' + " | ".join(f"type{n}" for n in numbers),
        'pattern ::= NAME | "_" | literal | ' + " | ".join(f"pattern{n}" for n in numbers),
        'literal ::= NUMBER | STRING | "true" | "false"',
        "expression ::= level0",
        'arguments ::= "(" ( expression ( "," expression )* )? ")"',
        'level20 ::= "-" level20 | primary ( arguments | "." NAME | "[" expression "]" )*',
        'primary ::= NAME | literal | "(" expression ")" | "fn" pattern* block',
    ]
    for n in numbers:
        lines += [
            f'declaration{n} ::= "declare{n}" NAME option{n}? ( ":" type )? ( block | "=" expression ";" )',
            f'option{n} ::= "with{n}" pattern | "as{n}" type "!" | "default{n}"',
            f'statement{n} ::= "do{n}" pattern "in" expression block | "end{n}" literal? ";"',
            f'type{n} ::= "kind{n}" "(" type ")" | "sized{n}" literal',
            f'pattern{n} ::= "shape{n}" "(" pattern ( "," pattern )* ")" | "any{n}"',
            f'level{n} ::= level{n} "op{n}" level{n + 1} | level{n + 1}',
        ]
    return "\n".join(lines) + "\n"


def parse(shown: str) -> tuple[str, Rules]:
    """The directives and the rules of what `show` prints."""
    directives = [line for line in shown.splitlines() if line.startswith("%")]
    body = "\n".join(line for line in shown.splitlines() if not line.startswith(("%", "#", "//")))
    tokens = re.findall(r'"(?:[^"\\]|\\.)*"|\'[^\']*\'|<[^<>]+>|::=|[()|?*+]|[^\s()|?*+]+', body)
    rules: Rules = {}
    open_groups: list[Ways] = []
    for token, following in zip(tokens, [*tokens[1:], ""]):
        if following == "::=":
            open_groups = [rules.setdefault(token, [[]])]
        elif token == "(":
            open_groups.append([[]])
        elif token == ")":
            group = open_groups.pop()
            open_groups[-1][-1].append((group, ""))
        elif token == "|":
            open_groups[-1].append([])
        elif token in ("?", "*", "+"):
            way = open_groups[-1][-1]
            way[-1] = ([[way[-1]]], token)
        elif token not in ("::=", "ε"):
            open_groups[-1][-1].append(token)
    return "\n".join(directives) + "\n", rules


def write(ways: Ways) -> str:
    def term(part: Term) -> str:
        return part if isinstance(part, str) else f"( {write(part[0])} ){part[1]}"

    return " | ".join(" ".join(map(term, way)) or "ε" for way in ways)


def choices(ways: Ways) -> list[Ways]:
    return [ways] + [inner for way in ways for part in way if not isinstance(part, str) for inner in choices(part[0])]


def slipped(rules: Rules, kind: str, chance: random.Random) -> Rules | None:
    """`None` if the place that was drawn does not allow this kind of slip."""
    rules = copy.deepcopy(rules)
    ways = chance.choice(choices(chance.choice(list(rules.values()))))
    way = chance.choice(ways)
    if kind == "alternative lost":
        ways.remove(way)
        return rules if ways else None
    if not way:
        return None
    at = chance.randrange(len(way))
    symbol = way[at]
    if not isinstance(symbol, str):
        return None
    if kind == "symbol lost":
        del way[at]
        return rules
    if len(rules.get(symbol, [])) < 2:
        return None
    narrowed = copy.deepcopy(rules[symbol])
    narrowed.remove(chance.choice(narrowed))
    way[at] = "narrowed_copy"
    return {**rules, "narrowed_copy": narrowed}


def measure(binary: str, name: str, text: bytes) -> None:
    shown = subprocess.run([binary, "show", "-"], input=text, capture_output=True, check=True).stdout.decode()
    directives, rules = parse(shown)
    chance = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        original = Path(folder, "original.grammar")
        original.write_text(shown)
        for kind in ["alternative lost", "symbol lost", "lost in one context"]:
            verdicts: list[str] = []
            times: list[float] = []
            while len(verdicts) < SLIPS_OF_EACH_KIND:
                if (changed := slipped(rules, kind, chance)) is None:
                    continue
                other = directives + "".join(f"{head} ::= {write(ways)}\n" for head, ways in changed.items())
                start = time.perf_counter()
                command = [binary, "compare", str(original), "-", "--format", "json"]
                result = subprocess.run(command, input=other.encode(), capture_output=True, check=False)
                verdicts.append(json.loads(result.stdout)["verdict"])
                times += [time.perf_counter() - start] * (verdicts[-1] == "different")
            print(
                f"{name} ({len(rules)} rules), {kind}: {verdicts.count('different')} found, {verdicts.count('same')} proved harmless, "
                f"{verdicts.count('unknown')} missed; slowest find {max(times, default=0):.2f} s",
                flush=True,
            )


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for path in sys.argv[2:]:
        measure(sys.argv[1], Path(path).name, Path(path).read_bytes())
    if len(sys.argv) == 2:
        measure(sys.argv[1], "own", own_grammar().encode())
