#!/usr/bin/env python3
"""peer.py BINARY: the edit of speed.py, timed by turns in this server and in `lelwel-ls`, which must be on PATH."""
import re
import shutil
import statistics
import sys
import time

from lsp import URI, Server
from speed import EDITOR, Typist, grammar

QUOTED = re.compile(r"'[^']+'")


def in_lelwel_notation(text: str) -> str:
    """It declares every token, and has an option in place of an empty alternative."""
    tokens = sorted({*QUOTED.findall(text), "'~'"})
    lines = [f"token Token{number}={token};" for number, token in enumerate(tokens)]
    # Its start rule may not be used by any other.
    lines += ["start whole;", "whole: stmt0;"]
    for head, body in (rule.split(" -> ") for rule in text.splitlines()):
        lines.append(f"{head}: [{body.removesuffix(' | ε')}];" if body.endswith("ε") else f"{head}: {body};")
    return "\n".join(lines)


def peer_keystroke(peer: Server, text: str, version: int) -> float:
    """It takes only whole texts."""
    change = {"text": ("'~'", "'!'")[version % 2].join(text.rsplit("'!'", 1))}
    time.sleep(0.05)
    sent = peer.send("textDocument/didChange", {"textDocument": {"uri": URI, "version": version}, "contentChanges": [change]})
    messages = [diagnostic["message"] for diagnostic in peer.receive()["params"]["diagnostics"]]
    assert any("conflict" in message for message in messages), f"lelwel did not get as far as the sets: {messages[:3]}"
    return peer.arrived - sent


def compare(binary: str, rules: int) -> None:
    text = in_lelwel_notation(grammar(rules))
    with Server(binary, EDITOR) as server, Server("lelwel-ls", EDITOR) as peer:
        typist = Typist(server, rules)
        peer.open(text)
        peer.receive()
        pairs = [(typist.keystroke(0.05), peer_keystroke(peer, text, version)) for version in range(2, 23)]
        ours, theirs = (statistics.median(times) * 1e3 for times in zip(*pairs))
        print(
            f"{rules:>6} rules: lelwel {theirs:.0f} ms, {peer.megabytes('VmHWM'):.0f} MB; "
            f"grammar-lsp {ours:.1f} ms, {server.megabytes('VmHWM'):.0f} MB; {theirs / ours:.0f} times faster"
        )


if __name__ == "__main__":
    if len(sys.argv) != 2 or not shutil.which("lelwel-ls"):
        sys.exit(__doc__)
    for size in (1_000, 10_000):
        compare(sys.argv[1], size)
