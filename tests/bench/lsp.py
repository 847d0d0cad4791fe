"""A language client just large enough to time a server."""
import json
import os
import resource
import subprocess
import time
from typing import IO, Any, Optional

URI = "file:///bench.grammar"
MEMORY_CAP = 2 << 30


def cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


class Server:
    """With `timing_log`, the server writes the time of each phase there."""

    def __init__(self, binary: str, capabilities: dict[str, Any], timing_log: Optional[IO[bytes]] = None) -> None:
        environment = {**os.environ, **({"GRAMMAR_LSP_TIMING": "1"} if timing_log else {})}
        self.process = subprocess.Popen(
            [binary], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=timing_log, env=environment, preexec_fn=cap_memory
        )
        self.arrived = 0.0
        self.request("initialize", {"capabilities": capabilities})
        self.send("initialized", {})

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def send(self, method: str, params: Any, **more: Any) -> float:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        sent = time.perf_counter()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()
        return sent

    def receive(self) -> dict[str, Any]:
        header = self.process.stdout.readline() + self.process.stdout.readline()
        if not header:
            raise EOFError(f"the server ended with {self.process.wait()}")
        body = self.process.stdout.read(int(header.split(b":")[1]))
        self.arrived = time.perf_counter()
        return json.loads(body)

    def request(self, method: str, params: Any) -> tuple[dict[str, Any], float]:
        """The response, and the seconds that it took."""
        sent = self.send(method, params, id=1)
        while "id" not in (message := self.receive()):
            pass
        return message, self.arrived - sent

    def open(self, text: str) -> float:
        return self.send("textDocument/didOpen", {"textDocument": {"uri": URI, "languageId": "grammar", "version": 1, "text": text}})

    def megabytes(self, field: str) -> float:
        """`VmHWM` is the peak, and `VmRSS` the present."""
        with open(f"/proc/{self.process.pid}/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith(field)) / 1024
