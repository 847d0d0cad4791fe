#!/usr/bin/env python3
"""stress.py BINARY [INPUT...]: every command and request on hostile input, under a 2 GB cap. Linux only.

Prints the slowest for each input. Exits with 1 if any crashed.
"""
import random
import subprocess
import sys
import time
from typing import Callable, Iterator

from lsp import URI, Server, cap_memory


def lines(count: int, line: Callable[[int], str]) -> str:
    return "".join(map(line, range(count)))


INPUTS: dict[str, Callable[[], str]] = {
    "chain": lambda: lines(100_000, lambda n: f"R{n} -> a R{n + 1} | b\n") + "R100000 -> a\n",
    "left-chain": lambda: lines(100_000, lambda n: f"R{n} -> R{n + 1}\n") + "R100000 -> a | a b | ε\n",
    "cycle": lambda: lines(100_000, lambda n: f"R{n} -> R{(n + 1) % 100_000} a | b\n"),
    "right-cycle": lambda: lines(100_000, lambda n: f"R{n} -> a R{(n + 1) % 100_000} | ε\n") + "R0 -> c R1 a\n",
    "recursions": lambda: lines(30_000, lambda n: f"R{n} -> R{n} a | b R{n + 1} | b\n") + "R30000 -> a\n",
    "clashes": lambda: "R0 -> " + " | ".join(f"a t{n}" for n in range(20_000)) + "\n",
    "paired-clashes": lambda: "R0 -> " + "\n  | ".join(f"t{n // 2} u{n}" for n in range(20_000)) + "\n",
    "nullable-body": lambda: "R0 -> " + "A " * 100_000 + "b\nA -> a | ε\n",
    "nullable-rules": lambda: "R0 -> " + lines(100_000, lambda n: f"A{n} ") + "\n" + lines(100_000, lambda n: f"A{n} -> a | ε\n"),
    "options": lambda: "R0 -> " + '"a"? ' * 100_000 + '"+"\n',
    "doubling": lambda: lines(200, lambda n: f"R{n} -> R{n + 1} R{n + 1}\n") + "R200 -> a | a b\n",
    "long-line": lambda: "R0 -> " + "alpha beta + gamma " * 550_000,
    "long-word": lambda: "R0 -> a" + "b" * 10_000_000,
    "dense-line": lambda: "R0 -> " + "a " * 5_000_000,
    "templates": lambda: '@top R0 { f<"a"> }\nf<x> { x f<(x x)> | f<g<x>> }\ng<y> { y }\n',
    "doubts": lambda: lines(100_000, lambda n: f"R{n} :- aR{n + 1} / x:b #push c / @ ; the rest of it\n"),
    "small-doubts": lambda: lines(600, lambda n: f"R{n} :- aR{n + 1} / x:b #push c / @ ; the rest of it\n"),
    "no-operator": lambda: lines(100_000, lambda n: f"R{n} a R{n + 1}\n"),
    "grammars": lambda: lines(30_000, lambda n: f"Exercise {n}\nR0 -> a A | b\nA -> c | e\n\n"),
    "open-brackets": lambda: 'R0 -> "+" ' + ("(\n" + "a\n" * 1_900 + ")\n") * 200,
    "braces": lambda: "R0 -> a " + "{ " * 300_000,
    "counts": lambda: lines(20_000, lambda n: f'R{n} -> (("a"{{100}} R{n + 1}){{100}}){{0,40}} "!".."~"\n'),
    "own-names": lambda: "R0 -> a\n" + lines(100_000, lambda n: f"name{n // 2} -> name{n // 2}\n"),
    "one-line": lambda: lines(100_000, lambda n: f"R{n} = | a /* c */ R{n + 1} | ; "),
    "flattened": lambda: lines(100_000, lambda n: f"R{n} ::= a R{n + 1} | b "),
    "directives": lambda: lines(20_000, lambda n: f"%token t{n}+ \n%epsilon e{n}\n%comment c{n}\n") + lines(20_000, lambda n: f"R{n} -> t{n}+ R{n + 1} | e{n}\n"),
    "exponential-states": lambda: lines(24, lambda n: f"R0 -> X{n}\nX{n} -> {''.join(f'a{m} X{n} | ' for m in range(24) if m != n)}b{n}\n"),
    "operators": lambda: "%%\nR0: 'n' " + lines(1_500, lambda n: f"| R0 T{n} R0\n"),
    "levels": lambda: lines(1_500, lambda n: f"%left T{n}\n") + "%%\nR0: 'n' " + lines(1_500, lambda n: f"| R0 T{n} R0\n"),
    "actions": lambda: "%%\nR0: " + lines(20_000, lambda n: f"{{ $a{n} }} 'a' |\n") + "{} " * 100_000,
    "lezer-options": lambda: "@top R0 { " + lines(200, lambda n: f'"a{n}"? ') + "}",
    "lezer-chain": lambda: "@top R0 { r0 }\n" + lines(20_000, lambda n: f'r{n} {{ "a" r{n + 1} }}\n'),
    "lezer-markers": lambda: "@top R0 { E }\nE { 'n' " + lines(600, lambda n: f"| E ~g{n} 't{n}' E ~g{n}\n") + "}",
    "binary": lambda: random.Random(1).randbytes(1_000_000).decode("latin-1"),
    "empty": lambda: "",
}

COMMANDS = [
    "check -", "check - --format json", "sets -", "sets - --format json", "sets - --steps", "table -", "table - --format csv",
    "why - first R0 a", "compare - examples/json.grammar", "why - follow A b", "parse - --trace --input aaab", "generate -", "fix -", "format -", "report -",
    "show -", "classes -", "check - --method lr0", "check - --method lalr --format json", "check - --method lr1", "table - --method lalr",
    "table - --method lr1 --format json", "automaton -", "automaton - --method lr1 --format json", "parse - --trace --method lalr --input aaab",
]
REQUESTS = """diagnostic hover definition implementation references documentHighlight prepareCallHierarchy documentSymbol foldingRange
    selectionRange semanticTokens/full inlayHint codeLens completion prepareRename rename formatting codeAction""".split()
VIEWS = [None, "rule", "sets", "table", "rounds", "problems", "diagrams", "trial", "classes"]
EDITOR = {"textDocument": {"hover": {"contentFormat": ["markdown"]}, "diagnostic": {}, "codeAction": {"codeActionLiteralSupport": {}}}}

Result = tuple[float, str, bool]


def commands(binary: str, text: str) -> Iterator[Result]:
    for command in COMMANDS:
        started = time.perf_counter()
        done = subprocess.run(
            ["timeout", "60", binary, *command.split()], input=text.encode(), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, preexec_fn=cap_memory
        )
        yield time.perf_counter() - started, command, done.returncode in (0, 1, 2)


def requests(binary: str, text: str) -> Iterator[Result]:
    def at(column: int, end_line: int) -> dict:
        position = {"line": 0, "character": column}
        return {
            "textDocument": {"uri": URI}, "position": position, "positions": [position], "newName": "Z9",
            "range": {"start": position, "end": {"line": end_line, "character": column}},
            "context": {"includeDeclaration": True, "diagnostics": [], "triggerKind": 1}, "options": {"tabSize": 4, "insertSpaces": True},
        }

    calls = [(f"textDocument/{name}", at(column, 10**9 if name == "inlayHint" else 0)) for name in REQUESTS for column in (0, 6)]
    views = [{"name": name, "sentence": "a a b", "details": ['{"round":1}', '{"states":["lalr",0]}', '{"actions":["lalr",0]}']} for name in VIEWS]
    calls += [("grammar/pageParts", {"uri": URI, "view": view}) for view in views]
    calls += [("workspace/symbol", {"query": "R"})]
    calls += [("workspace/executeCommand", {"command": "grammar.explain", "arguments": [{"uri": URI, "set": "first", "rule": "R0"}]})]
    with Server(binary, EDITOR) as server:
        server.open(text)
        for method, params in calls:
            try:
                response, seconds = server.request(method, params)
            except EOFError:
                yield 0, method, False
                return
            yield seconds, method, response.get("error", {}).get("code") != -32603


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    has_crashed = False
    for name in sys.argv[2:] or INPUTS:
        text = INPUTS[name]()
        results = sorted([*commands(sys.argv[1], text), *requests(sys.argv[1], text)], reverse=True)
        crashed = [what for _, what, has_survived in results if not has_survived]
        has_crashed |= bool(crashed)
        slowest = ", ".join(f"{what} {seconds:.1f} s" for seconds, what, _ in results[:3])
        print(f"{name:15} {slowest}" + "".join(f"\n    CRASHED: {what}" for what in crashed), flush=True)
    sys.exit(has_crashed)
