"""Changes to a case's typed values, before they are read: `--set`, and the values of `--vary`."""

import tomllib
from collections.abc import Mapping
from typing import Any

import numpy as np

from hxopt.case.costs import PlantCosts
from hxopt.case.cycle import Cycle, PlantSearch, Sink, Source
from hxopt.case.fields import Key, Section, fold_key
from hxopt.case.fluid import Fluid
from hxopt.case.schema import Case, Document
from hxopt.case.search import Optimise, Variable
from hxopt.case.stream import NORMAL_VOLUME, Stream
from hxopt.case.toml_text import loads
from hxopt.case.weather import Weather
from hxopt.quantities import QUANTITIES
from hxopt.support import caps
from hxopt.support.errors import CaseError, suggest
from hxopt.units import kinds
from hxopt.units.convert import parse
from hxopt.units.numbers import split_number

_TEXT_KEYS = ("title", "name", "note", "source", "material", "tube_material", "file", "curve", "practice")


def read_setting(text: str) -> tuple[str, Any]:
    """`section.key=VALUE` from a command line. Text needs no quotes; an empty value removes the key."""
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not name:
        raise CaseError(f'"{text}" must have the form NAME=VALUE')
    key = fold_key(name.rpartition(".")[2])
    try:
        parsed = _toml_value(value)
    except ValueError as error:
        if key not in _TEXT_KEYS:
            raise CaseError(f"{name}: {error}") from None
        parsed = None
    if key in _TEXT_KEYS and not isinstance(parsed, dict):
        # Quotes are taken off only if they hold all of it: more could follow a comment, but not a whole value.
        is_quoted = isinstance(parsed, str) and _toml_value(f"{value} more") is None
        return name, (parsed if is_quoted else value) or None
    if parsed is None and value and key in ("minimise", "maximise", "choices", "waive"):
        return name, [word.strip() for word in value.strip("[]").split(",")]
    return name, (value or None) if parsed is None else parsed


def _toml_value(text: str) -> Any:
    """None unless the text is one TOML value. Past a limit, such as that on nesting, it is a ValueError."""
    try:
        table = loads(f"value = {text}")
    except tomllib.TOMLDecodeError:
        return None
    return table["value"] if len(table) == 1 else None


def _removes(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def spelling(table: Mapping[str, Any], name: str) -> str:
    """The key under which `table` holds `name`."""
    return next((typed for typed in table if fold_key(typed) == fold_key(name)), name)


def _all_keys(model: type[Document]) -> set[str]:
    sections: tuple[type[Section], ...] = (
        *model.sections().values(),
        Fluid,
        Stream,
        Optimise,
        PlantSearch,
        Cycle,
        Source,
        Sink,
        Weather,
        PlantCosts,
    )
    return {*QUANTITIES, *vars(Variable()), "file"}.union(*(section.model_fields for section in sections))


def apply_change(model: type[Document], data: dict[str, Any], name: str, value: Any) -> None:
    """Set `section.key`, or with None or "" remove it. The tables on its path are copied, not changed."""
    *path, last = name.split(".")
    if len(path) > 1 and fold_key(path[0]) == "materials":  # whose names may hold dots, as 1.4301 does
        path = [path[0], ".".join(path[1:]).strip("\"'")]
    if len(path) >= caps.NESTING:
        raise CaseError(f"{name[:40]}...: its keys nest deeper than the limit of {caps.NESTING}")
    key, table, sections = fold_key(last), data, model.sections()
    if not path and key in sections.get("geometry", Section).model_fields:
        path = ["geometry"]
    elif not path and key in ("material", "tube_material"):
        path = ["construction"]
    for part in path:
        part = spelling(table, part)
        if fold_key(part) == "fluid" and isinstance(table.get(part), str):
            table[part] = {"coolprop": table[part]}
        if isinstance(table.get(part), list):
            raise CaseError(f"{name}: {part} is a list, which can only be set as a whole")
        table[part] = dict(table[part]) if isinstance(table.get(part), Mapping) else {}
        table = table[part]
    section = sections.get(fold_key(path[0]) if path else "") if len(path) <= 1 else None
    if _removes(value):
        known = section.model_fields if section else _all_keys(model)
        if table.pop(spelling(table, last), None) is None and key not in known:
            raise CaseError(f"{name} is not a known key{suggest(last, _all_keys(model))}")
        return
    for displaced in (last, *(section.rivals(key) if section else ())):
        table.pop(spelling(table, displaced), None)
    table[last] = value


def overridden_by_search(changes: Mapping[str, Any], case: Case) -> list[str]:
    """The variables that take the place of a value that `changes` gives."""
    paths = [[fold_key(part) for part in name.split(".")] for name, value in changes.items() if not _removes(value)]
    given = {path[-1] for path in paths if path[:-1] in ([], ["geometry"], ["construction"])}
    return [name for name in case.optimise.variables if given & {name, *case.geometry.rivals(name)}]


def read_axis(text: str, case: Case) -> tuple[str, Any]:
    """`KEY=FROM:TO:COUNT` or `KEY=A,B,C`."""
    name, _, values = (part.strip() for part in text.partition("="))
    if NORMAL_VOLUME.search(values):
        name, values = (
            f"{case.find_input(name)[0].partition('.')[0]}.normal_volume_flow",
            NORMAL_VOLUME.sub("m", values),
        )
    name, declared = case.find_input(name)
    return name, axis_values(text, declared, case.costs.currency, values)


def axis_values(text: str, declared: Key, currency: str, values: str = "") -> Any:
    """Those of `KEY=VALUES`, unless they are given apart."""
    values = values or text.partition("=")[2].strip()
    is_range = ":" in values and declared.kind is not kinds.TEXT
    words = [word.strip() for word in values.split(":" if is_range else ",")]
    try:
        if not values or (is_range and len(words) != 3):
            raise ValueError("must have the form KEY=FROM:TO:COUNT or KEY=A,B,C")
        count = parse(words.pop(), kinds.COUNT) if is_range else 0
        if is_range and not split_number(words[0])[1]:  # 5:18 mm:14
            words[0] += f" {split_number(words[1])[1]}"
        if declared.kind is kinds.SHARE:
            bare = [number for number, unit in (split_number(word) for word in words if word != "auto") if not unit]
            if max(bare, default=0) > 1 and any(0 < number <= 1 for number in bare):
                raise ValueError("mixes fractions and per cent; write each value with %")
        if not is_range:
            return words
        first, last = (parse(word, declared.kind, currency) for word in words)
        if count != int(count) or not 1 + (first != last) <= count <= caps.SWEEP_POINTS:
            raise ValueError(f"needs a whole COUNT from 2 to the limit of {caps.SWEEP_POINTS:,}")
        grid = np.linspace(first, last, int(count))
        if declared.kind is kinds.COUNT and (grid != grid.round()).any():
            raise ValueError("gives values that are not whole; list them as A,B,C")
    except ValueError as error:
        raise CaseError(f"--vary {text}: {error}") from None
    return grid
