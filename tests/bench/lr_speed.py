#!/usr/bin/env python3
"""lr_speed.py BINARY [FILE.y...]: from an edit to the whole verdict, beside the file's own tool.

One edit makes an LR conflict, and the next mends it. The verdict is the answer to `grammar/status`, which has waited for every
check. The first squiggles are timed too.

It takes the JavaScript and C++ grammars from `npm --prefix tests/lezer ci`, and needs `bison` for a yacc file,
which must have `%expect 0`. Linux only.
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

    def verdict(self, old: str, new: str, builds: bool) -> tuple[float, float]:
        """The seconds from the edit to the first squiggles, and to the whole verdict."""
        sent = self.replace(old, new)
        self.server.send("grammar/status", {"uri": URI}, id=self.version)
        first = whole = None
        while first is None or whole is None:
            message = self.server.receive()
            if message.get("id") == self.version:
                whole = self.server.arrived - sent
                if message["result"]["build"]["builds"] != builds:
                    sys.exit(f"the verdict is not the tool's: {message['result']['summary']}")
            elif first is None and message["params"]["version"] == self.version:
                first = self.server.arrived - sent
        time.sleep(0.15)
        return first, whole


def generator_seconds(text: str, builds: bool) -> float:
    done = subprocess.run(["node", LEZER / "time-generator.mjs"], input=text, capture_output=True, text=True, check=True)
    verdict, seconds = done.stdout.split()
    if verdict != ("clean" if builds else "conflict"):
        sys.exit(f"the generator's verdict is not the one that this script expects: {verdict}")
    return float(seconds)


def bison_seconds(text: str, builds: bool) -> float:
    with tempfile.NamedTemporaryFile("w", suffix=".y") as file:
        file.write(text)
        file.flush()
        started = time.perf_counter()
        done = subprocess.run(["bison", "-fsyntax-only", file.name], capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - started
    if (done.returncode == 0) != builds:
        sys.exit(f"Bison's verdict is not the one that this script expects: {done.stderr}")
    return seconds


def phases(log: IO[bytes], start: int) -> dict[str, list[float]]:
    log.seek(start)
    found = defaultdict(list)
    for _, phase, microseconds in map(str.split, log.read().decode().splitlines()):
        found[phase].append(int(microseconds) / 1e3)
    return found


def measure(binary: str, path: Path, piece: re.Match[str] | None, peer: Callable[[str, bool], float]) -> None:
    if piece is None:
        sys.exit(f"{path} has nothing that this script knows how to delete")
    if b"-reduce-conflict" in subprocess.run([binary, "check", path], capture_output=True, check=False).stdout:
        sys.exit(f"{path} has a conflict before the edit")
    text = piece.string
    with tempfile.TemporaryFile("ab+") as log, Server(binary, EDITOR, log) as server:
        typist = Typist(server, text, piece)
        ours: dict[bool, list[tuple[float, float]]] = defaultdict(list)
        theirs: dict[bool, list[float]] = defaultdict(list)
        # The two take turns, so that both meet the same noise.
        for _ in range(3):
            theirs[False].append(peer(text[: piece.start()] + text[piece.end() :], False))
            theirs[True].append(peer(text, True))
            for _ in range(EDITS // 3):
                ours[False].append(typist.verdict(piece[0], "", builds=False))
                ours[True].append(typist.verdict("", piece[0], builds=True))
        of_edits = phases(log, 0)
        comment = statistics.median(typist.verdict("", "/* note */", builds=True)[1] for _ in range(EDITS))
        for builds, edit in ((False, "without"), (True, "again with")):
            first, whole = (statistics.median(times) for times in zip(*ours[builds], strict=True))
            tool = statistics.median(theirs[builds])
            print(
                f"{path.name} {edit} `{piece[0]}`: {whole * 1e3:.1f} ms against {tool * 1e3:.0f} ms, "
                f"{tool / whole:.1f} times sooner; the first squiggles after {first * 1e3:.1f} ms."
            )
        print(f"    A comment takes {comment * 1e3:.1f} ms. The peak is {server.megabytes('VmHWM'):.0f} MB.")
        print("    " + ", ".join(f"{phase} {statistics.median(times):.1f}" for phase, times in of_edits.items()), flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for name in ("javascript", "cpp"):
        grammar = LEZER / f"node_modules/@lezer/{name}/src/{name}.grammar"
        measure(sys.argv[1], grammar, re.search(r"!(plus|add\w*)\b", grammar.read_text()), generator_seconds)
    for grammar in map(Path, sys.argv[2:]):
        measure(sys.argv[1], grammar, re.search(r"(?m)^%left.*'\+'.*", grammar.read_text(errors="replace")), bison_seconds)
