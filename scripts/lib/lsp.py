"""Just enough of a Language Server Protocol client to drive rust-analyzer."""

import json
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

Message = dict[str, Any]


class Client:
    def __init__(self, program: str, folder: Path) -> None:
        self.process = subprocess.Popen([program], cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.last_id = 0

    def send(self, message: Message) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self, is_wanted: Callable[[Message], bool]) -> Message:
        """The next message that is wanted. The server's own requests are answered on the way."""
        assert self.process.stdout
        while True:
            headers = dict(line.decode().split(": ") for line in iter(self.read_header, b""))
            message: Message = json.loads(self.process.stdout.read(int(headers["Content-Length"])))
            if "id" in message and "method" in message:
                self.send({"id": message["id"], "result": None})
            elif is_wanted(message):
                return message

    def read_header(self) -> bytes:
        assert self.process.stdout
        line = self.process.stdout.readline()
        if not line:
            raise RuntimeError("the language server stopped")
        return line.strip()

    def notify(self, method: str, params: Message) -> None:
        self.send({"method": method, "params": params})

    def request(self, method: str, params: Message | None) -> Any:
        content_modified = -32801
        while True:
            self.last_id += 1
            self.send({"id": self.last_id, "method": method, "params": params})
            answer = self.receive(lambda message: message.get("id") == self.last_id)
            if "error" not in answer:
                return answer["result"]
            # The protocol's way of saying "ask again": the project changed during the request.
            if answer["error"]["code"] != content_modified:
                raise RuntimeError(f"{method} failed: {answer['error']}")
