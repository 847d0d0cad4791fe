#!/usr/bin/env python3
"""Runs two builds of grammar-lsp over the same grammars, and prints each answer in which they differ.

The exit status is 0 if there is no difference, 1 if there is one, and 2 if the arguments are wrong.
"""
import argparse
import difflib
import hashlib
import json
import os
import shutil
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import answers

# Grammars come under any extension, so a folder's files are taken unless they are plainly something else.
OTHER_FILES = {
    ".json", ".md", ".rst", ".html", ".tsv", ".want", ".js", ".cjs", ".mjs", ".ts",
    ".cts", ".py", ".rs", ".c", ".h", ".java", ".xml", ".png", ".lock", ".toml",
}
LINES_SHOWN = 40


def grammars_under(path: Path) -> Iterator[Path]:
    if path.is_file():
        yield path
    for file in sorted(path.rglob("*")):
        is_hidden = any(part.startswith(".") for part in file.relative_to(path).parts)
        if file.is_file() and file.suffix and file.suffix not in OTHER_FILES and not is_hidden:
            yield file


def old_answers(options: argparse.Namespace, path: Path) -> dict[str, str]:
    if not options.cache:
        return answers.of_file(options.old, path, options.places, options.wide)
    # A grammar may import its neighbours, so the key covers the whole folder, and this script too.
    sources = [Path(options.old), Path(answers.__file__), *sorted(path.parent.iterdir())]
    stamps = [(str(file), file.stat().st_mtime_ns) for file in sources if file.is_file()]
    key = hashlib.sha256(repr((str(path), options.places, options.wide, stamps)).encode()).hexdigest()
    kept = options.cache / f"{key}.json"
    if not kept.exists():
        unfinished = kept.with_suffix(".part")
        unfinished.write_text(json.dumps(answers.of_file(options.old, path, options.places, options.wide)))
        unfinished.replace(kept)
    return dict(json.loads(kept.read_text()))


def differences(options: argparse.Namespace, path: Path) -> tuple[int, list[str]]:
    """How many answers were compared, and a diff of each that differs."""
    old, new = old_answers(options, path), answers.of_file(options.new, path, options.places, options.wide)
    questions, found = {**old, **new}, []
    for question in questions:
        before, after = (side.get(question, "(not asked)") for side in (old, new))
        if before != after:
            lines = list(difflib.unified_diff(before.split("\n"), after.split("\n"), n=2, lineterm=""))[2:]
            rest = [f"… and {len(lines) - LINES_SHOWN} more lines"] if len(lines) > LINES_SHOWN else []
            found.append("\n".join([f"== {path}: {question}", *lines[:LINES_SHOWN], *rest]))
    return len(questions), found


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", help="the binary to compare with")
    parser.add_argument("new", help="the changed binary")
    parser.add_argument("paths", nargs="+", type=Path, help="grammars, or folders of them under any extension")
    parser.add_argument("--places", type=int, default=24, help="the most places in a file to hover at, and the most diagnostics to fix")
    parser.add_argument("--wide", action="store_true", help="also LR, real text, formatting, navigation, completion and renaming")
    parser.add_argument("--cache", type=Path, metavar="FOLDER", help="keep the old binary's answers here for the next run")
    options = parser.parse_args()
    for side in ("old", "new"):
        given = getattr(options, side)
        setattr(options, side, shutil.which(given) or parser.error(f"{given} is no program that can be run"))
    for path in options.paths:
        if next(grammars_under(path), None) is None:
            parser.error(f"there is no grammar at {path}")
    return options


def main() -> int:
    options = parse_arguments()
    if options.cache:
        options.cache.mkdir(parents=True, exist_ok=True)
    files = list(dict.fromkeys(file for path in options.paths for file in grammars_under(path)))
    compared = differing = files_differing = 0
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        for count, found in pool.map(partial(differences, options), files):
            compared, differing, files_differing = compared + count, differing + len(found), files_differing + bool(found)
            for difference in found:
                print(difference, end="\n\n", flush=True)
    print(f"{differing} of {compared} answers differ, in {files_differing} of {len(files)} files.")
    return 1 if differing else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would fail again on flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
