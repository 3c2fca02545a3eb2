"""The files that the user gave the page. A case can name no others."""

import hashlib
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from hxopt.case.fields import fold, fold_key, printable, quote
from hxopt.case.practice import NONE, bundled_practices
from hxopt.support import caps
from hxopt.support.errors import CaseError

_OWN_NAMES = ("formulas", "materials", "limits", "optimise")  # tables whose keys the user names


class FileNeeded(CaseError):
    def __init__(self, key: str, name: str) -> None:
        super().__init__(f"{key} = {quote(name)} is a file that you have not given to this page; choose it")
        self.name = name


def base_name(name: str) -> str:
    return re.split(r"[/\\]", name)[-1]


def _names_a_file(key: str, value: Any) -> bool:
    if key == "practice" and isinstance(value, str):
        return fold(printable(value)) not in (*bundled_practices(), NONE) and bool(re.search(r"[.:/\\]", value))
    return key == "file" or (key == "curve" and not isinstance(value, Mapping))


def with_files(data: Any, find: Callable[[str, str], str], place: str = "") -> Any:
    """A case's tables, with what `find` gives for each key and the name of its file."""
    if isinstance(data, list):
        return [with_files(entry, find, place) for entry in data]
    if not isinstance(data, Mapping):
        return data
    found = {}
    for typed, value in data.items():
        key = fold_key(printable(typed))  # as reading a case spells it
        if _names_a_file(key, value):
            found[typed] = find(place + key, str(value))
        else:
            found[typed] = value if not place and key in _OWN_NAMES else with_files(value, find, f"{place}{key}.")
    return found


def named_files(data: Mapping[str, Any]) -> list[str]:
    names: list[str] = []
    with_files(data, lambda _, name: names.append(name) or name)  # type: ignore[func-returns-value]
    return list(dict.fromkeys(names))


class GivenFiles:
    """Copies in a private folder, each known by a digest of its content and name."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._paths: dict[str, Path] = {}

    def add(self, name: str, content: bytes) -> str:
        name = re.sub(r"[^\w .()+-]", "_", base_name(name))[-60:].lstrip(". ") or "file"
        if len(content) > caps.TABLE_FILE_BYTES:
            raise CaseError(f"{name} is larger than the limit of {caps.TABLE_FILE_BYTES / 1e6:g} MB")
        digest = hashlib.sha256(name.encode() + content).hexdigest()[:24]
        if digest not in self._paths:
            (self._folder / digest).mkdir()
            (path := self._folder / digest / name).write_bytes(content)
            self._paths[digest] = path
        return digest

    def resolved(self, data: Mapping[str, Any], digests: Mapping[str, str]) -> dict[str, Any]:
        """The tables with the path of a copy for each file. `digests` goes by the names that the case uses."""

        def find(key: str, name: str) -> str:
            if digests.get(name) not in self._paths:
                raise FileNeeded(key, name)
            return str(self._paths[digests[name]])

        return dict(with_files(data, find))

    def without_folder(self, message: str) -> str:
        return re.sub(re.escape(f"{self._folder}{os.sep}") + r"\w+[/\\]", "", message)
