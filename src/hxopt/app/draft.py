"""What the user has typed, and the way between that and a case's tables."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import tomli_w
from pydantic import BaseModel

from hxopt.app.form import Form, form_for, forms
from hxopt.app.given import GivenFiles, named_files
from hxopt.case.changes import spelling
from hxopt.case.editions import FORMAT, FORMAT_1, with_defaults
from hxopt.case.fields import fold_keys
from hxopt.case.read import faults_of
from hxopt.case.schema import Case
from hxopt.case.toml_text import parse_toml
from hxopt.case.write import to_dict
from hxopt.exchangers.registry import load_case
from hxopt.support import caps
from hxopt.support.errors import CaseError

OTHER = "other"  # the box for what has no field


class Draft(BaseModel):
    form: str = "heat"
    values: dict[str, str] = {}  # the text in each box
    other: str = ""  # TOML
    files: dict[str, str] = {}  # the digest of each given file, by its name in the case

    def tables(self) -> dict[str, Any]:
        """As a case file would hold them."""
        if sum(len(text.encode()) for text in (self.other, *self.values.values())) > caps.CASE_FILE_BYTES:
            raise CaseError(f"the case is larger than the limit of {caps.CASE_FILE_BYTES / 1e6:g} MB")
        with faults_of(OTHER):
            data = parse_toml(self.other)
        typed: dict[str, Any] = {}
        for box, field in form_of(self).boxes.items():
            if text := self.values.get(box, "").strip():
                _put(typed, box.split("."), field.value(text))
        return _merged(typed, data, "")

    def case(self, given: GivenFiles) -> Case:
        # An empty stream still says which keys it needs, and an empty [air] what kind of case this is.
        streams: dict[str, Any] = {table: {} for table in form_of(self).streams}
        return load_case(given.resolved(_merged(streams, self.tables(), ""), self.files))

    def toml(self, given: GivenFiles) -> str:
        """With the content of its property and curve files written in, so that it runs anywhere."""
        data = self.tables()
        practice = {name: data.pop(name) for name in [spelling(data, "practice")] if name in data}
        if named_files(data):
            with suppress(CaseError):  # unfinished work is saved as it is
                data = to_dict(load_case(given.resolved(data, self.files)), as_given=True)
        return tomli_w.dumps(practice | data)


def form_of(draft: Draft) -> Form:
    if draft.form not in forms():
        raise CaseError("this is no form of hxopt's")
    return forms()[draft.form]


def _as_table(name: str, value: Any) -> Any:
    return {"coolprop": value} if name == "fluid" and isinstance(value, str) else value


def _put(table: dict[str, Any], path: list[str], value: Any) -> None:
    for name in path[:-1]:
        table[name] = _as_table(name, table.get(name, {}))
        table = table[name]
    table[path[-1]] = value


def _merged(typed: dict[str, Any], other: Mapping[str, Any], place: str) -> dict[str, Any]:
    merged = dict(typed)
    for spelt, value in other.items():
        if (name := spelling(typed, spelt)) in typed:
            mine = _as_table(name, typed[name])
            if not (isinstance(mine, dict) and isinstance(value, Mapping)):
                raise CaseError(f"{place}{name} is given under Other keys too; keep one")
            value = _merged(mine, value, f"{place}{name}.")
        merged[name] = value
    return merged


def _take(table: Mapping[str, Any], place: str, form: Form, values: dict[str, str]) -> dict[str, Any]:
    """Move into `values` what a box can hold, and return the rest."""
    rest = {}
    for name, value in _folded(table).items():
        box = f"{place}{name}".replace(".fluid.coolprop", ".fluid")
        text = form.boxes[box].text(value) if box in form.boxes and "." not in name else None
        if text is not None:
            values[box] = text
            continue
        is_whole_range = f"{box}.min" not in form.boxes or (
            isinstance(value, Mapping) and len(_ends(value)) == len(value)
        )
        if isinstance(value, Mapping) and is_whole_range and any(x.startswith(f"{box}.") for x in form.boxes):
            value = _take(value, f"{box}.", form, values)
        if value != {}:
            rest[name] = value
    return rest


def _ends(table: Mapping[str, Any]) -> set[str]:
    return _folded(table).keys() & {"min", "max"}


def _folded(table: Mapping[str, Any]) -> dict[str, Any]:
    try:
        return fold_keys(table)
    except ValueError as error:
        raise CaseError(str(error)) from None


def draft_of(tables: Mapping[str, Any]) -> Draft:
    """A case of format 1 gets the keys that keep its meaning, so that the form's defaults are true for it."""
    data = _folded(tables)
    form = form_for(data)
    if form.name != "air" and data.get("format", 1 if form.name == "sides" else FORMAT) == 1:
        data = with_defaults(data, FORMAT_1) | {"format": FORMAT}
    values: dict[str, str] = {}
    rest = _take(data, "", form, values)
    return Draft(form=form.name, values=values, other=tomli_w.dumps(rest))


def draft_of_design(case: Case, system: str) -> Draft:
    """Without the keys that are at their defaults, and in the reader's units."""
    whole = draft_of(tables := to_dict(case))
    boxes = form_of(whole).boxes
    values = {
        box: boxes[box].restated(text, system)
        for box, text in whole.values.items()
        if text != boxes[box].default or box == "format" or (boxes[box].first and box.startswith("geometry."))
    }
    short = whole.model_copy(update={"values": values})
    with suppress(CaseError):
        if to_dict(load_case(short.tables())) == tables:
            return short
    return whole
