"""A built plant at other conditions of its source and its sink."""

import itertools
import math
import os
from collections.abc import Iterable, Mapping
from typing import Any, overload

import numpy as np
import pandas as pd

from hxopt.case.cycle import Cycle, CycleCase, Sink, Source
from hxopt.case.fields import Key, fold_key
from hxopt.case.read import load
from hxopt.case.write import spelt, to_dict
from hxopt.concept.result import Result
from hxopt.orc.accounts import COLUMNS
from hxopt.orc.built import BuiltPlant
from hxopt.orc.operating import operate_at
from hxopt.orc.year import check_weather, weather_warnings, year_of
from hxopt.results.plant_front import PlantFront
from hxopt.studies.run import load_run
from hxopt.support.errors import CaseError, NoSolution, suggest
from hxopt.units import kinds as k

MOST_POINTS = 2000
_BUILT_IN = ("cleaning", "material", "tower")
_OUTDATED = {"file": ("temperature", "hours", "note", "altitude"), "temperature": ("note", "altitude")}  # of a weather
CONDITIONS = {
    f"cycle.{table}.{name}": key
    for table, section in (("source", Source), ("sink", Sink))
    for name, key in section.declared().items()
    if name not in _BUILT_IN
}
Run = PlantFront | str | os.PathLike[str]


def condition(typed: str) -> tuple[str, Key]:
    """The whole name of a key of the source or the sink, and its declaration."""
    name = "cycle." + ".".join(map(fold_key, typed.split("."))).removeprefix("cycle.")
    if name not in CONDITIONS:
        raise CaseError(
            f"{typed} is no condition of the source or the sink, and the plant is built{suggest(name, CONDITIONS)}"
        )
    return name, CONDITIONS[name]


def kind_of(column: str) -> k.Kind:
    """Of a column of the table."""
    return CONDITIONS[column].kind if column in CONDITIONS else COLUMNS.get(column, k.TEXT)


def _changed(case: CycleCase, changes: Mapping[str, Any]) -> Cycle:
    stored, named = to_dict(case), {}
    for typed, value in changes.items():
        parts = typed.split(".")
        table, *keys = parts[fold_key(parts[0]) == "cycle" :] or [""]
        table, key = fold_key(table), fold_key("".join(keys[:1]))
        if table != "weather":
            condition(f"cycle.{table}.{key}".rstrip("."))
        named[".".join(["cycle", table, *keys])] = value
        displaced = Sink.rivals(key) if table == "sink" else _OUTDATED.get(key, ())
        for name in displaced if value else ():
            stored["cycle"].get(table, {}).pop(name, None)
    spec = load(CycleCase, stored, named).cycle
    if spec.is_air_cooled != case.cycle.is_air_cooled:
        raise CaseError("cycle.sink.fluid cannot change between air and another fluid, since the condenser is built")
    check_weather(spec)
    return spec


def _table(plant: BuiltPlant, case: CycleCase, changes: Mapping[str, Any], vary: Mapping[str, Any]) -> pd.DataFrame:
    axes: dict[str, list[Any]] = {}
    for typed, given in vary.items():
        name, key = condition(typed)
        values = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
        if name in axes or not values:
            raise CaseError(f"{name} must be varied once, over at least one value")
        axes[name] = [x if isinstance(x, str) else spelt(float(x), key.kind, "") for x in values]
    if (size := math.prod(map(len, axes.values()))) > MOST_POINTS:
        raise CaseError(f"a table of {size:,} points is above the limit of {MOST_POINTS:,}")
    base = case.model_copy(update={"cycle": _changed(case, changes).with_values({"weather": None})})
    specs = [_changed(base, dict(zip(axes, values, strict=True))) for values in itertools.product(*axes.values())]
    rows = [
        {name: getattr(getattr(spec, name.split(".")[1]), name.split(".")[2]) for name in axes}
        | {
            "feasible": not point.reason,
            "reason": point.reason,
            "warnings": " ".join(x.message for x in point.warnings),
        }
        | point.values
        for spec, point in zip(specs, operate_at(plant, specs), strict=True)
    ]
    table = pd.DataFrame(rows)
    return table if "net_power" in table else table.assign(net_power=np.nan, net_electric_power=np.nan)


@overload
def operate(
    run: Run, changes: Mapping[str, Any] | None = None, *, design: int | None = None, margin: bool = True
) -> Result: ...
@overload
def operate(
    run: Run,
    changes: Mapping[str, Any] | None = None,
    *,
    design: int | None = None,
    margin: bool = True,
    vary: Mapping[str, Any],
) -> pd.DataFrame: ...
def operate(
    run: Run,
    changes: Mapping[str, Any] | None = None,
    *,
    design: int | None = None,
    margin: bool = True,
    vary: Mapping[str, Any] | None = None,
) -> Result | pd.DataFrame:
    """What the pick of a `plant` run gives, or another `design` of it, with `changes` to its source, sink or weather.

    Without their `margin`, the exchangers have just the area that the design needs, and fans keep their speed.
    `vary` maps keys to lists, and
    gives a table of every combination.
    """
    stored = load_run(run) if isinstance(run, str | os.PathLike) else run
    if not isinstance(stored, PlantFront):
        raise CaseError("this run holds no plant; `hxopt plant` makes one")
    plant = BuiltPlant(stored.loop(design), stored.exchangers(design), stored.case.costs, margin)
    if stored.case.cycle.is_air_cooled and "fan_power" not in plant.ratings["condenser"]:
        raise CaseError("this run's air flows through a shell; design it again with `hxopt plant`, for an air cooler")
    if vary:
        return _table(plant, stored.case, changes or {}, vary)
    spec = _changed(stored.case, changes or {})
    (point,) = operate_at(plant, [spec])
    if point.reason:
        raise NoSolution(f"the plant cannot run: {point.reason}")
    values, warnings = point.values, point.warnings
    if spec.weather:
        year = year_of(plant, spec, stored.front["investment"].iloc[stored.pick_index if design is None else design])
        values, warnings = values | year.figures, warnings + weather_warnings(spec) + year.warnings
    return Result({name: (x, COLUMNS[name]) for name, x in values.items()}, warnings=warnings)
