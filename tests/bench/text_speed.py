"""The time and memory of `parse --file` on 1 MB and on ten times that, with the whole tree printed.

Usage: text_speed.py BINARY, after `npm --prefix tests/lezer ci`
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
LEZER = Path(__file__).resolve().parents[1] / "lezer"
RUNS = 3

STATEMENTS = """
program ::= statement program | ""
statement ::= "let" NAME "=" sum ";" | "if" "(" sum ")" "{" program "}"
sum ::= product more
more ::= "+" product more | "-" product more | ""
product ::= atom ("*" atom)*
atom ::= NAME | NUMBER | "(" sum ")"
NAME ::= [a-z]+
NUMBER ::= [0-9]+
"""
LIST = 'list ::= NAME "," list | NAME\nNAME ::= [a-z]+\n'


def repeated(piece: Callable[[random.Random], str], separator: str, size: int) -> str:
    dice, pieces, length = random.Random(1), [], 0
    while length < size:
        pieces.append(piece(dice))
        length += len(pieces[-1]) + len(separator)
    return separator.join(pieces)


def records(size: int) -> str:
    def record(dice: random.Random) -> str:
        return json.dumps({"id": dice.randrange(10**6), "name": "some text", "tags": [True, None, dice.random()]})

    return f"[{repeated(record, ',' + chr(10), size)}]"


def statements(size: int) -> str:
    def statement(dice: random.Random) -> str:
        return dice.choice(["let total = total + 12 * (x - y);", "if (n - 1) { let n = n * 2; }"])

    return repeated(statement, "\n", size)


def names(size: int) -> str:
    return repeated(lambda dice: dice.choice(["x", "ab", "name"]), ",", size)


def measure(command: list[str | Path]) -> tuple[float, float] | None:
    """The least seconds of some runs, and the megabytes. None if the command stops at a limit."""
    results = []
    for _ in range(RUNS):
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            return None
        results.append((time.perf_counter() - start, usage.ru_maxrss / 1024))
    return min(results)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "statements").write_text(STATEMENTS)
        (folder / "list").write_text(LIST)

        def ours(grammar: Path, *flags: str) -> list[str | Path]:
            return [sys.argv[1], "parse", grammar, *flags, "--file"]

        lezer_json = LEZER / "node_modules/@lezer/json/src/json.grammar"
        cases = [
            ("JSON by Lezer's own parser", ["node", LEZER / "print-tree.mjs"], records),
            ("JSON in Lezer", ours(lezer_json), records),
            ("JSON in Lezer, `--format json`", ours(lezer_json, "--format", "json"), records),
            ("JSON, hand-written", ours(EXAMPLES / "json.grammar"), records),
            ("JSON in ABNF, by characters", ours(EXAMPLES / "json.abnf"), records),
            ("Statements in ANTLR, left-recursive", ours(EXAMPLES / "Statements.g4"), statements),
            ("Statements, right-recursive", ours(folder / "statements"), statements),
            ("One right-recursive list", ours(folder / "list"), names),
        ]
        print("| Grammar | 1 MB | 10 MB | Time | Memory |")
        for title, command, make in cases:
            results = []
            for size in (1_000_000, 10_000_000):
                (folder / "text").write_text(make(size))
                results.append(measure([*command, folder / "text"]))
            cells = [f"{result[0]:.2f} s, {result[1]:.0f} MB" if result else "refused" for result in results]
            ratios = [f"× {large / small:.1f}" for small, large in zip(*results)] if all(results) else ["", ""]
            print(f"| {title} | {' | '.join(cells + ratios)} |", flush=True)


if __name__ == "__main__":
    main()
