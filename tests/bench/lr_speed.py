#!/usr/bin/env python3
"""lr_speed.py BINARY [FILE.y...]: from the edit that makes an LR conflict to its squiggle, beside the file's own tool.

It takes the JavaScript and C++ grammars from `npm --prefix tests/lezer ci`, and needs `bison` for a yacc file,
which must have no conflict. Linux only.
"""
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import IO

from lsp import URI, Server

LEZER = Path(__file__).parent.parent / "lezer"
EDITOR = {"textDocument": {"publishDiagnostics": {"relatedInformation": True}}}
EDITS = 21


class Typist:
    """Deletes a piece of the text, and types it again."""

    def __init__(self, server: Server, text: str, piece: re.Match[str]) -> None:
        self.server, self.version, self.piece = server, 1, piece[0]
        self.line, self.column = text.count("\n", 0, piece.start()), piece.start() - text.rindex("\n", 0, piece.start()) - 1
        server.open(text)
        # The conflicts of a large file come in a second list, which a clean file may not need.
        time.sleep(1)

    def replace(self, old: str, new: str) -> float:
        self.version += 1
        start, end = ({"line": self.line, "character": self.column + width} for width in (0, len(old)))
        change = {"range": {"start": start, "end": end}, "text": new}
        return self.server.send("textDocument/didChange", {"textDocument": {"uri": URI, "version": self.version}, "contentChanges": [change]})

    def wait(self, for_conflict: bool) -> float:
        while True:
            params = self.server.receive()["params"]
            has_conflict = any(diagnostic["code"].endswith("-reduce-conflict") for diagnostic in params["diagnostics"])
            if params["version"] == self.version and has_conflict == for_conflict:
                return self.server.arrived

    def seconds_to_squiggle(self) -> float:
        sent = self.replace(self.piece, "")
        seconds = self.wait(for_conflict=True) - sent
        self.replace("", self.piece)
        self.wait(for_conflict=False)
        time.sleep(0.1)
        return seconds

    def seconds_for_comment(self) -> float:
        sent = self.replace("", "/* note */")
        seconds = self.wait(for_conflict=False) - sent
        time.sleep(0.1)
        return seconds


def generator_seconds(text: str) -> float:
    done = subprocess.run(["node", LEZER / "time-generator.mjs"], input=text, capture_output=True, text=True, check=True)
    verdict, seconds = done.stdout.split()
    if verdict != "conflict":
        sys.exit(f"the generator finds no conflict after the edit: {verdict}")
    return float(seconds)


def bison_seconds(text: str) -> float:
    with tempfile.NamedTemporaryFile("w", suffix=".y") as file:
        file.write(text)
        file.flush()
        started = time.perf_counter()
        done = subprocess.run(["bison", "-fsyntax-only", file.name], capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - started
    if "shift/reduce" not in done.stderr:
        sys.exit(f"bison finds no conflict after the edit: {done.stderr}")
    return seconds


def phases(log: IO[bytes], start: int) -> dict[str, list[float]]:
    log.seek(start)
    found = defaultdict(list)
    for _, phase, microseconds in map(str.split, log.read().decode().splitlines()):
        found[phase].append(int(microseconds) / 1e3)
    return found


def measure(binary: str, path: Path, piece: re.Match[str] | None, peer: Callable[[str], float]) -> None:
    if piece is None:
        sys.exit(f"{path} has nothing that this script knows how to delete")
    if b"-reduce-conflict" in subprocess.run([binary, "check", path], capture_output=True, check=False).stdout:
        sys.exit(f"{path} has a conflict before the edit")
    text = piece.string
    with tempfile.TemporaryFile("ab+") as log, Server(binary, EDITOR, log) as server:
        typist, ours, theirs = Typist(server, text, piece), [], []
        # The two take turns, so that both meet the same noise.
        for _ in range(3):
            theirs.append(peer(text[: piece.start()] + text[piece.end() :]))
            ours.extend(typist.seconds_to_squiggle() for _ in range(EDITS // 3))
        of_edits, before_comments = phases(log, 0), log.tell()
        comment = statistics.median(typist.seconds_for_comment() for _ in range(EDITS))
        rebuilt = len(phases(log, before_comments)["lr0"])
        our_time, their_time = statistics.median(ours), statistics.median(theirs)
        print(
            f"{path.name} without `{piece[0]}`: {our_time * 1e3:.1f} ms against {their_time * 1e3:.0f} ms, "
            f"{their_time / our_time:.1f} times sooner, peak {server.megabytes('VmHWM'):.0f} MB. "
            f"A comment takes {comment * 1e3:.1f} ms, and {rebuilt} of {EDITS} build an automaton."
        )
        print("    " + ", ".join(f"{phase} {statistics.median(times):.1f}" for phase, times in of_edits.items()), flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for name in ("javascript", "cpp"):
        grammar = LEZER / f"node_modules/@lezer/{name}/src/{name}.grammar"
        measure(sys.argv[1], grammar, re.search(r"!(plus|add\w*)\b", grammar.read_text()), generator_seconds)
    for grammar in map(Path, sys.argv[2:]):
        measure(sys.argv[1], grammar, re.search(r"(?m)^%left.*'\+'.*", grammar.read_text(errors="replace")), bison_seconds)
