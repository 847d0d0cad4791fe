"""The time and memory of `parse --file` on 100 kB and on ten times that, with the whole tree printed.

Usage: text_speed.py BINARY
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


def measure(binary: str, grammar: Path, text: Path) -> tuple[float, float]:
    """The least seconds of some runs, and the megabytes."""
    results = []
    for _ in range(RUNS):
        start = time.perf_counter()
        child = subprocess.Popen([binary, "parse", grammar, "--file", text], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            sys.exit(f"{grammar} did not accept its text")
        results.append((time.perf_counter() - start, usage.ru_maxrss / 1024))
    return min(results)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "statements").write_text(STATEMENTS)
        (folder / "list").write_text(LIST)
        cases = [
            ("JSON, hand-written", EXAMPLES / "json.grammar", records),
            ("JSON in ABNF, by characters", EXAMPLES / "json.abnf", records),
            ("Statements in ANTLR, left-recursive", EXAMPLES / "Statements.g4", statements),
            ("Statements, right-recursive", folder / "statements", statements),
            ("One right-recursive list", folder / "list", names),
        ]
        print("| Grammar | 100 kB | 1 MB | Time | Memory |")
        for title, grammar, make in cases:
            results = []
            for size in (100_000, 1_000_000):
                (folder / "text").write_text(make(size))
                results.append(measure(sys.argv[1], grammar, folder / "text"))
            cells = [f"{seconds:.2f} s, {megabytes:.0f} MB" for seconds, megabytes in results]
            ratios = [f"× {large / small:.1f}" for small, large in zip(*results)]
            print(f"| {title} | {' | '.join(cells + ratios)} |", flush=True)


if __name__ == "__main__":
    main()
