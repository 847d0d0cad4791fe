"""A language client that asks one question at a time."""
import json
import subprocess
from typing import IO, Any, Self, cast

Json = Any

CAPABILITIES = {
    "textDocument": {
        "diagnostic": {},
        "publishDiagnostics": {"relatedInformation": True, "tagSupport": {"valueSet": [1, 2]}},
        "hover": {"contentFormat": ["markdown"]},
        "rename": {"prepareSupport": True},
        "codeAction": {
            "codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}},
            "dataSupport": True,
            "resolveSupport": {"properties": ["edit"]},
            "disabledSupport": True,
            "isPreferredSupport": True,
        },
    }
}


class Client:
    def __init__(self, binary: str) -> None:
        self.process = subprocess.Popen([binary], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self.requests = cast(IO[bytes], self.process.stdin)
        self.replies = cast(IO[bytes], self.process.stdout)
        self.last_id = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def open(self, uri: str, text: str) -> None:
        self.ask("initialize", {"capabilities": CAPABILITIES})
        self.send({"method": "initialized", "params": {}})
        document = {"uri": uri, "languageId": "grammar", "version": 1, "text": text}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})

    def ask(self, method: str, params: Json) -> Json:
        """The result of a request, or `{"error": …}`."""
        self.last_id += 1
        self.send({"id": self.last_id, "method": method, "params": params})
        while True:
            message = self.receive()
            if message.get("id") == self.last_id and "method" not in message:
                return {"error": message["error"]} if "error" in message else message["result"]

    def send(self, message: Json) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.requests.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.requests.flush()

    def receive(self) -> Json:
        header = self.replies.readline() + self.replies.readline()
        if not header:
            raise EOFError(f"the server ended with status {self.process.wait()}")
        return json.loads(self.replies.read(int(header.split(b":")[1])))
