"""As much of an editor as timing a language server takes."""

import json
import queue
import re
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Self

Json = Any
PATIENCE_SECONDS = 600
# As in VS Code and Neovim, the server may answer with the last hints and ask for a refresh.
CAPABILITIES = {"workspace": {"inlayHint": {"refreshSupport": True}}}


class Client:
    def __init__(self, command: Sequence[str | Path], folder: Path, settings: Json) -> None:
        self.server = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self.arrivals: queue.Queue[tuple[float, Json]] = queue.Queue()
        self.answered_at: dict[int, float] = {}
        self.serial = 0
        threading.Thread(target=self._read, daemon=True).start()
        folders = [{"uri": folder.as_uri(), "name": folder.name}]
        start = {"rootUri": folder.as_uri(), "workspaceFolders": folders, "initializationOptions": settings}
        self.await_answer(self.ask("initialize", {"processId": None, "capabilities": CAPABILITIES, **start}))
        self.notify("initialized", {})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.server.kill()
        self.server.wait()

    def _read(self) -> None:
        assert self.server.stdout
        length = 0
        while line := self.server.stdout.readline():
            if line.lower().startswith(b"content-length:"):
                length = int(line.split(b":")[1])
            elif not line.strip() and length:
                body, length = self.server.stdout.read(length), 0
                self.arrivals.put((time.perf_counter(), json.loads(body)))
        self.arrivals.put((0, None))

    def _send(self, **message: Json) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.server.stdin.flush()

    def notify(self, method: str, params: Json) -> None:
        self._send(method=method, params=params)

    def ask(self, method: str, params: Json) -> int:
        self.serial += 1
        self._send(id=self.serial, method=method, params=params)
        return self.serial

    def await_message(self, fits: Callable[[Json], bool]) -> float:
        """When the next message that fits arrived."""
        while True:
            try:
                arrived, message = self.arrivals.get(timeout=PATIENCE_SECONDS)
            except queue.Empty:
                raise RuntimeError("the server did not send what was awaited") from None
            if message is None or "error" in message:
                raise RuntimeError(f"the server failed: {message or 'it ended'}")
            if "method" not in message:
                self.answered_at[message["id"]] = arrived
            elif "id" in message:
                self._send(id=message["id"], result=None)
            if fits(message):
                return arrived

    def await_answer(self, request: int) -> float:
        if request not in self.answered_at:
            self.await_message(lambda _: request in self.answered_at)
        return self.answered_at.pop(request)

    def await_diagnostics(self, file: Path, fit: Callable[[Json], bool]) -> float:
        def fits(message: Json) -> bool:
            is_push = message.get("method") == "textDocument/publishDiagnostics"
            return is_push and message["params"]["uri"] == file.as_uri() and fit(message["params"])

        return self.await_message(fits)

    def open(self, file: Path) -> None:
        document = {"uri": file.as_uri(), "languageId": "java", "version": 0, "text": file.read_text()}
        self.notify("textDocument/didOpen", {"textDocument": document})

    def replace_line(self, file: Path, line: int, text: str) -> int:
        """Returns the new version."""
        self.serial += 1
        whole = {"start": {"line": line, "character": 0}, "end": {"line": line + 1, "character": 0}}
        document, change = {"uri": file.as_uri(), "version": self.serial}, {"range": whole, "text": text + "\n"}
        self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": [change]})
        return self.serial

    def megabytes(self, *, peak: bool) -> float:
        status = Path(f"/proc/{self.server.pid}/status").read_text()
        return int(re.findall(rf"{'VmHWM' if peak else 'VmRSS'}:\s*(\d+)", status)[0]) / 1024
