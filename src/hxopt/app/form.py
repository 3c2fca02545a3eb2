"""The form, from the schema of a case: a group for each table, and a field for each key."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, get_args

from hxopt.app.fields import SYSTEMS, Field, shape_of
from hxopt.case.construction import MATERIALS
from hxopt.case.fields import Section
from hxopt.case.fluid import Fluid
from hxopt.case.limits import Limit
from hxopt.case.sides import BY_HEAT, STREAMS
from hxopt.case.write import spelt
from hxopt.exchangers.kind import ExchangerKind
from hxopt.exchangers.registry import KINDS
from hxopt.figures.display import Display, label
from hxopt.support.errors import CaseError
from hxopt.units import kinds

# Each form's kind of exchanger, and the tables of its two streams.
_FORMS = {"heat": ("", BY_HEAT), "sides": ("", STREAMS), "air": ("air", ("hot_stream", "air"))}
_FIRST = (
    *("fluid", "mass_flow", "inlet_temperature", "outlet_temperature", "inlet_pressure", "allowed_pressure_drop"),
    *("fouling", "altitude", "lowest_temperature"),
    *("title", "duty", "margin", "practice", "material", "tube_material", "minimise", "maximise", "effort"),
    *("mole_fractions", "file", "curve"),
)
_TITLES = {  # in the order in which they are shown; any other table follows
    "": "Title, duty and practice",
    "limits": "Limits",
    "construction": "Materials and construction",
    "geometry": "Geometry",
    "optimise": "Objectives and search",
    "optimise.variables": "Ranges to search",
    "datasheet": "Datasheet headings",
}
_LABELS = {"file": "Property table", "curve": "Heat-release curve", "iso_vg": "ISO VG", "api_gravity": "API gravity"}


@dataclass(frozen=True)
class Group:
    table: str
    fields: list[Field]
    picked: bool = False  # its fields are many, and are added by name


def _default(section: type[Section], name: str) -> Any:
    """As a case file would spell it."""
    try:
        value = getattr(section.model_validate({}), name)
    except ValueError:  # the section has keys that must be given
        value = section.model_fields[name].default
    return None if value is None else spelt(value, section.declared()[name].kind, "EUR")


def fields_of(table: str, section: type[Section]) -> list[Field]:
    start, fields = f"{table}." * bool(table), []
    for name, key in section.declared().items():
        shape = shape_of(key)
        field = Field(
            start + name,
            key.meaning.replace("`", "") + '; or "auto"' * key.auto,
            shape,
            key.kind,
            ("yes", "no") if shape == "flag" else tuple(map(str, key.choices)),
            suggestions="materials" if name in MATERIALS else "practices" * (name == "practice"),
            rivals=[start + rival for rival in section.rivals(name)],
        )
        fields.append(replace(field, default=field.text(_default(section, name)) or ""))
    return fields


def _leading(fields: list[Field], first: tuple[str, ...] = _FIRST) -> list[Field]:
    """The few that matter most, in that order and each with its rivals; then the others."""
    places = {field.name: first.index(key) for field in fields if (key := field.name.rpartition(".")[2]) in first}

    def place(field: Field) -> tuple[int, bool]:
        near = [field.name, *field.rivals, field.name.replace("inlet_quality", "inlet_temperature")]
        return min(places.get(name, len(first)) for name in near), field.name not in places

    return [replace(field, first=field.name in places) for field in sorted(fields, key=place)]


def _stream(table: str, section: type[Section]) -> Iterator[Group]:
    own = fields_of(table, section)
    if table == "air":
        yield Group(table, _leading(own, tuple(x for x in _FIRST if x not in ("inlet_pressure", "fouling"))))
        return
    fluid = f"{table}.fluid"
    own.append(Field(fluid, "type a part of its name, such as water, R134a or glycol", suggestions="fluids"))
    own += [
        Field(f"{table}.{name}", "limits, if the stream is on that side", "range", kinds.VELOCITY)
        for name, declared in section.model_fields.items()
        if Limit in get_args(declared.annotation)
    ]
    yield Group(table, _leading(own, tuple(x for x in _FIRST if x != "material")))
    data = [
        Field(f"{fluid}.mole_fractions", "such as propane = 0.3, butane = 0.7", "table"),
        Field(f"{fluid}.file", "properties against temperature, as .csv or .xlsx", "file"),
        Field(f"{fluid}.curve", "from a process simulator, as .csv or .xlsx", "file"),
        *(field for field in fields_of(fluid, Fluid) if field.name != f"{fluid}.coolprop"),
    ]
    yield Group(
        fluid, _leading(data, (*_FIRST, "temperature", "density", "specific_heat", "conductivity", "viscosity"))
    )


def _groups(kind: ExchangerKind, streams: tuple[str, ...]) -> Iterator[Group]:
    model, sections = kind.case, kind.case.sections()
    for table in streams:
        yield from _stream(table, sections[table])
    geometry: Any = sections["geometry"]
    sizes = (
        *geometry.model_validate({}).needed(()),
        "tube_diameter",
        "tube_wall",
        "layout",
        *kind.catalogue.configuration,
    )
    yield Group("geometry", _leading(fields_of("geometry", geometry), sizes))
    yield Group("", _leading(fields_of("", model)))
    for table, declared in model.model_fields.items():
        section: Any = declared.annotation
        if table in (*STREAMS, "geometry") or not (type(section) is type(Section) and issubclass(section, Section)):
            continue
        fields = fields_of(table, section)
        for name in ("minimise", "maximise") * (table == "optimise"):
            hint = "the quantities that a front trades against each other. Design takes the first, or else the price"
            usual = ", ".join(section.model_fields[name].default)
            fields.append(
                Field(
                    f"{table}.{name}", hint, "list", default=usual and f"for a front: {usual}", suggestions="quantities"
                )
            )
        yield Group(table, _leading(fields, _FIRST if table in ("construction", "optimise") else ()))
    numbers = {name: x for name, x in kind.quantities.items() if x.kind is not kinds.TEXT}
    yield Group("limits", [Field(f"limits.{name}", x.meaning, "range", x.kind) for name, x in numbers.items()], True)
    ranges = [
        Field(f"optimise.variables.{name}", key.meaning, "range", key.kind)
        for name, (_, key) in model.variable_keys().items()
        if key.kind is not kinds.TEXT and "." not in name
    ]
    yield Group("optimise.variables", ranges, True)


def _worded(name: str) -> str:
    words = _LABELS.get(name) or label(name).replace("tema", "TEMA")
    return words[0].upper() + words[1:]


def _for_page(field: Field) -> dict[str, Any]:
    units = {system: Display(system, "money").unit(field.kind) for system in SYSTEMS}
    if field.kind is kinds.PRESSURE:
        units["metric"] += " abs"
    return vars(field) | {"kind": field.kind.name, "label": _worded(field.name.rpartition(".")[2]), "units": units}


@dataclass(frozen=True)
class Form:
    name: str
    kind: ExchangerKind
    streams: tuple[str, ...]

    @cached_property
    def groups(self) -> list[Group]:
        return list(_groups(self.kind, self.streams))

    @cached_property
    def boxes(self) -> dict[str, Field]:
        return {box: field for group in self.groups for field in group.fields for box in field.boxes}

    def for_page(self) -> dict[str, Any]:
        groups = [
            {"table": x.table, "picked": x.picked, "title": _TITLES.get(x.table) or _worded(x.table)}
            | {"fields": list(map(_for_page, x.fields))}
            for x in sorted(self.groups, key=lambda x: [*_TITLES, x.table].index(x.table))
        ]
        return {"streams": self.streams, "groups": groups}


@cache
def forms() -> dict[str, Form]:
    return {name: Form(name, KINDS[mark], tables) for name, (mark, tables) in _FORMS.items()}


def form_for(tables: Mapping[str, Any]) -> Form:
    """By the tables at the top of a case."""
    if "cycle" in tables:
        raise CaseError(
            "describes a cycle or a plant, which this form cannot edit. Run `hxopt cycle` or `hxopt plant` on it "
            "in a terminal; a plant's run folder opens here, and so do its exchangers"
        )
    for form in reversed(forms().values()):
        if tables.keys() & set(form.streams) - {"hot_stream"}:
            return form
    return forms()["heat"]
