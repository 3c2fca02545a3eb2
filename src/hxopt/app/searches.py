"""The server's end of the process that searches: one search at a time, which never blocks the page."""

import pickle
import secrets
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hxopt.case.schema import Case
from hxopt.support.errors import CaseError


@dataclass
class Search:
    what: str = ""
    key: str = field(default_factory=lambda: secrets.token_hex(8))
    started: float = field(default_factory=time.monotonic)
    share: float | None = None  # of its main part, once it has begun
    run: Any = None
    error: str = ""
    cancelled: bool = False

    @property
    def is_over(self) -> bool:
        return self.run is not None or bool(self.error) or self.cancelled


class Searches:
    def __init__(self, examples: list[Path]) -> None:
        """The process warms up on these cases."""
        self._command = [sys.executable, "-P", "-m", "hxopt.app.searcher", *map(str, examples)]
        self._lock = threading.RLock()
        self._closed = False
        self.compiled = threading.Event()
        self.latest = Search(cancelled=True)
        self._launch()

    def _launch(self) -> None:
        # In a session of its own, Ctrl-C reaches only the server, which ends it.
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(self._command, stdin=pipe, stdout=pipe, start_new_session=True)
        threading.Thread(target=self._listen, args=[self._process], daemon=True).start()

    def _listen(self, process: Any) -> None:
        with process.stdout, suppress(EOFError, pickle.UnpicklingError):
            while True:
                name, value = pickle.load(process.stdout)
                with self._lock:
                    if name == "warm" and value:
                        self.compiled.set()
                    elif name != "warm" and process is self._process:
                        setattr(self.latest, name, value)
        process.wait()
        with self._lock:
            if process is self._process and not self.latest.is_over:
                self.latest.error = "the search was killed, perhaps for want of memory"

    def _end(self) -> None:
        self._process.kill()
        self._process.wait()

    def start(self, what: str, case: Case) -> Search:
        with self._lock:
            if self._closed or not self.latest.is_over:
                raise CaseError(
                    "a search from another tab is under way; reload this page to follow it, or to cancel it"
                )
            if self._process.poll() is not None:
                self._launch()
            self.latest = Search(what)
            threading.Thread(target=_send, args=[self._process, (what, case)], daemon=True).start()
            return self.latest

    def cancel(self) -> None:
        with self._lock:
            if not (self.latest.is_over or self._closed):
                self.latest.cancelled = True
                self._end()
                self._launch()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._end()


def _send(process: Any, job: tuple[str, Case]) -> None:
    """A large case fills the pipe of a process that is still starting."""
    with suppress(OSError):
        process.stdin.write(pickle.dumps(job))
        process.stdin.flush()
