#!/usr/bin/env python3
"""bison.py BINARY FILE...: our conflicts beside those of `bison`, which must be on PATH.

Each file is checked whole, and then without each of its precedence lines in turn. The counts must be Bison's, and every
example must parse. Exits with 1 if not.
"""
import json
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

PRECEDENCE = re.compile(r"^%(left|right|nonassoc|precedence)\b(.*)", re.MULTILINE)
COUNT = re.compile(r"(\d+) (shift|reduce)/reduce conflicts? \[|: (shift|reduce)/reduce conflicts: (\d+) found")
EXPECT = re.compile(r"^%expect\b.*", re.MULTILINE)


def variants(text: str) -> Iterator[str]:
    """Without `%expect`, both tools tell every count. A line that is no level any more still declares its tokens."""
    text = EXPECT.sub("", text)
    yield text
    for line in PRECEDENCE.finditer(text):
        # Behind `%token` a string would be an alias, and the list may not be empty.
        names = re.sub(r'"[^"]+"', "", line[2])
        yield f"{text[: line.start()]}%token error{names}{text[line.end() :]}"


def counts_of_bison(path: Path) -> Counter[str]:
    done = subprocess.run(["bison", "-fsyntax-only", path], capture_output=True, text=True, check=True)
    return Counter({kind or late_kind: int(number or late) for number, kind, late_kind, late in COUNT.findall(done.stderr)})


def conflicts(binary: str, path: Path) -> list[dict[str, Any]]:
    done = subprocess.run([binary, "check", path, "--format", "json"], capture_output=True, check=False)
    return [diagnostic for diagnostic in json.loads(done.stdout)[0]["diagnostics"] if "count" in diagnostic]


def parses(binary: str, path: Path, sentence: tuple[str, ...]) -> bool:
    command = [binary, "parse", path, "--format", "json", "--input", " ".join(sentence)]
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def survey(binary: str, source: Path, path: Path) -> bool:
    tally: Counter[str] = Counter()
    sentences: set[tuple[str, ...]] = set()
    slowest = 0.0
    for text in variants(source.read_text(errors="replace")):
        path.write_text(text)
        started = time.perf_counter()
        found = conflicts(binary, path)
        slowest = max(slowest, time.perf_counter() - started)
        counts: Counter[str] = Counter()
        for conflict in found:
            counts[conflict["code"].split("-")[0]] += conflict["count"]
            ways = conflict.get("example", {}).get("ways", [])
            sentences.update(tuple(way["sentence"]) for way in ways)
            tally.update(diagnostics=1, examples=int(bool(ways)), ambiguous=int("ambiguity" in conflict))
            tally.update(overruled=int(any(way["overruled"] for way in ways)))
        tally.update(versions=1, agree=int(counts == counts_of_bison(path)))
    rejected = sum(not parses(binary, source, sentence) for sentence in sentences)
    print(
        f"{source.name}: the counts agree in {tally['agree']} of {tally['versions']} versions. "
        f"Of {tally['diagnostics']} diagnostics, {tally['examples']} have an example, {tally['ambiguous']} two trees, "
        f"and {tally['overruled']} an example that precedence overrules. "
        f"{rejected} of {len(sentences)} sentences do not parse. The slowest check took {slowest:.2f} s.",
        flush=True,
    )
    return tally["agree"] == tally["versions"] and rejected == 0


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        results = [survey(sys.argv[1], Path(name), Path(folder) / "grammar.y") for name in sys.argv[2:]]
    sys.exit(not all(results))
