"""What the server keeps for the page, and the one way into the model."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hxopt.app.given import GivenFiles
from hxopt.app.runs import Runs
from hxopt.app.searches import Searches
from hxopt.support.keeping import one_command


@dataclass
class Desk:
    examples: dict[str, Path]
    scratch: Path  # a private folder, which goes when the server stops
    given: GivenFiles
    searches: Searches
    runs: Runs
    units: str
    start: dict[str, Any] | None = None  # what the command line opened
    ready: bool = False  # the model is compiled and loaded
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @contextmanager
    def working(self) -> Iterator[list[str]]:
        """The model serves one thread at a time. Yields the remarks that it makes on files."""
        remarks: list[str] = []
        with self._lock, one_command(lambda remark: remarks.append(self.given.without_folder(remark))):
            yield remarks
