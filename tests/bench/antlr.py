"""How much of antlr/grammars-v4 is read without an error, and how much accepts its own examples.

Usage: antlr.py BINARY CHECKOUT [-v]

A grammar accepts its examples if it accepts every one. An example with a `.errors` file is meant to be rejected.
"""

import json
import re
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HIDDEN = re.compile(r"//[^\n]*|/\*.*?\*/|'(?:\\.|[^'\\\n])*'|\[(?:\\.|[^\]\\])*\]", re.DOTALL)
NO_EXAMPLES = {".errors", ".tree", ".md", ".ipt", ".tokens"}


def kind_of(grammar: Path) -> str:
    def bare(path: Path) -> str:
        text = HIDDEN.sub(" ", path.read_text(errors="replace"))
        return text if "superClass" in text else re.sub(r"\b(options|tokens|channels)\s*\{[^}]*\}", "", text)

    text = bare(grammar)
    if re.search(r"\blexer\s+grammar\b", text):
        return "lexer"
    is_split = re.search(r"\bparser\s+grammar\b|^\s*import\s", text, re.MULTILINE)
    whole = "".join(map(bare, grammar.parent.glob("*.g4"))) if is_split else text
    extra = "with code" if "{" in whole else "with modes" if re.search(r"\bmode\s+\w+\s*;", whole) else "plain"
    return f"{'split' if is_split else 'one file'}, {extra}"


def examples_of(grammar: Path) -> list[Path]:
    description = grammar.parent / "desc.xml"
    listed = re.findall(r"<inputs>(.*?)</inputs>", description.read_text()) if description.exists() else []
    patterns = [pattern if "*" in pattern else f"{pattern}/**/*" for pattern in listed[:1] or ["examples"]]
    files = (path for pattern in patterns for path in grammar.parent.glob(pattern) if path.is_file())
    return sorted(path for path in files if path.suffix not in NO_EXAMPLES and not path.name.startswith("."))


def run(*arguments: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run(list(map(str, arguments)), capture_output=True, text=True, errors="replace", check=False)


def judge(binary: str, grammar: Path) -> tuple[list[str], int, list[str]]:
    """The errors, the number of examples, and the first wrong answers."""
    diagnostics = json.loads(run(binary, "check", grammar, "--format", "json").stdout)[0]["diagnostics"]
    refusals = (each for each in diagnostics if each["severity"] == "error" or each["code"] == "unsupported-notation")
    errors = [f"{each['line']}: {each['message']}" for each in refusals]
    examples, wrong = examples_of(grammar) if kind_of(grammar) != "lexer" else [], []
    for example in examples:
        result = run(binary, "parse", grammar, "--file", example, "--compact")
        errors_file = Path(f"{example}.errors")
        is_invalid = errors_file.exists() and errors_file.stat().st_size > 0
        if not result.stdout.startswith("Rejected" if is_invalid else "Accepted"):
            wrong.append(f"{example.name}: {(result.stdout or result.stderr).splitlines()[0][:220]}")
            break
    return errors, len(examples), wrong


def main() -> None:
    binary, checkout = sys.argv[1], Path(sys.argv[2])
    # The examples of the grammar for ANTLR itself are old copies of the others.
    grammars = sorted(path for path in checkout.rglob("*.g4") if not any("examples" in part for part in path.parts))
    grammars = [path for path in grammars if all(wanted in kind_of(path) for wanted in sys.argv[4:])]
    counts: Counter[tuple[str, str]] = Counter()
    with ThreadPoolExecutor(2) as pool:
        for grammar, (errors, examples, wrong) in zip(grammars, pool.map(lambda path: judge(binary, path), grammars)):
            kind = kind_of(grammar)
            facts = {"all": True, "read": not errors, "tried": examples > 0, "accept": examples > 0 and not wrong}
            counts.update((kind, fact) for fact, holds in facts.items() if holds)
            for line in errors[:1] + wrong if "-v" in sys.argv else []:
                print(f"[{kind}] {grammar.relative_to(checkout)} {line}", flush=True)
    print("| Kind | Grammars | Read with no error | With examples | Right on all of them |")
    for kind in sorted({kind for kind, _ in counts}):
        print(f"| {kind} | " + " | ".join(str(counts[kind, fact]) for fact in ("all", "read", "tried", "accept")) + " |")


if __name__ == "__main__":
    main()
