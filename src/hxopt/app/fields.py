"""One field of the form: a key's declaration, and the way between its value and the text in its box."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

from hxopt.case.fields import AUTO, Key, printable
from hxopt.case.toml_text import parse_toml
from hxopt.units import kinds
from hxopt.units.convert import from_si, parse
from hxopt.units.kinds import Kind

SYSTEMS = ("metric", "us", "si")
_GAUGE = {"bar": "barg", "psia": "psig"}
Shape = Literal["text", "number", "flag", "list", "table", "file", "range"]


@dataclass(frozen=True)
class Field:
    """A range has two boxes, `name.min` and `name.max`."""

    name: str  # the key, with its tables before it
    hint: str
    shape: Shape = "text"
    kind: Kind = kinds.TEXT
    choices: tuple[str, ...] = ()
    default: str = ""
    suggestions: str = ""  # the name of a list in the page
    first: bool = False
    rivals: list[str] = field(default_factory=list)

    @property
    def boxes(self) -> list[str]:
        return [f"{self.name}.{end}" for end in ("min", "max")] if self.shape == "range" else [self.name]

    def value(self, text: str) -> Any:
        """What a case file would hold. Text that cannot be read goes on as it is, for the case to refuse."""
        if self.shape == "flag":
            return {"yes": True, "no": False}.get(text, text)
        if self.shape == "table":
            with suppress(ValueError):
                return parse_toml(f"table = {{ {text.strip('{}')} }}")["table"]
        if self.shape == "list":
            # A comma between two digits is a decimal comma.
            entries = [self._single(x.strip()) for x in re.split(r";|,(?!\d)|(?<!\d),", text) if x.strip()]
            return entries or text
        return self._single(text)

    def _single(self, text: str) -> Any:
        if self.kind is kinds.TEXT or not (number := re.fullmatch(r"-?\d{1,15}(\.\d+)?", text)):
            return text
        return float(text) if number[1] else int(text)

    def text(self, value: Any) -> str | None:
        """None for a value that the box cannot hold."""
        if self.shape == "flag":
            return ("yes" if value else "no") if isinstance(value, bool) else None
        if self.shape == "table" and isinstance(value, Mapping):
            text = ", ".join(f"{_table_key(name)} = {share!r}" for name, share in value.items())
            return text if self.value(text) == value else None
        entries = value if self.shape == "list" and isinstance(value, list) else [value]
        plain = str if self.kind is kinds.TEXT else str | int | float
        if not all(isinstance(entry, plain) and not isinstance(entry, bool) for entry in entries):
            return None
        text = ", ".join(printable(str(entry)) for entry in entries)
        return text if text and (self.shape != "list" or len(self.value(text)) == len(entries)) else None

    def restated(self, text: str, system: str) -> str:
        """In the reader's unit, where a short figure there is the very same value. A pressure may become gauge."""
        if self.shape not in ("number", "range") or not self.kind.si or "money" in self.kind.si or text == AUTO:
            return text
        value, unit = parse(text, self.kind), self.kind.unit(system)
        spellings = [f"{from_si(value, self.kind, system):.7g} {unit}"]
        if self.kind is kinds.PRESSURE and unit in _GAUGE:
            spellings.append(f"{from_si(value - kinds.ATMOSPHERE, self.kind, system):.7g} {_GAUGE[unit]}")
        return min((x for x in spellings if parse(x, self.kind) == value), key=len, default=text)


def _table_key(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else f'"{name}"'


def shape_of(key: Key) -> Shape:
    if key.choices == (True, False):
        return "flag"
    return "list" if key.many else "text" if key.kind is kinds.TEXT else "number"
