"""The pressures and temperatures that each side is to be built for, as round figures in the reader's units."""

import math
from collections.abc import Iterator

import numpy as np

from hxopt.case.material import COLD_STEEL
from hxopt.case.saturation import saturation_pressure
from hxopt.documents.entries import Entries
from hxopt.documents.form import Cell, Row
from hxopt.evaluation.rating import Rating
from hxopt.exchangers.conditions import BURST_TUBE
from hxopt.exchangers.let_down import let_down_temperature
from hxopt.exchangers.shell_and_tube.mechanical.thickness import TEST_PRESSURE
from hxopt.exchangers.shell_and_tube.steps.walls import mean_metal_temperatures
from hxopt.figures.shell_and_tube.design import design_of
from hxopt.figures.shell_and_tube.fittings import parts_of
from hxopt.fluids.phases import PhaseTable
from hxopt.fluids.table import TEMPERATURE
from hxopt.quantities import SIDES
from hxopt.units import kinds as k
from hxopt.units.kinds import Kind

_COLD_START = 273.15
_SAGGING = 5.0  # K that a liquefied gas cools by, when its pressure sags
_NOISE = 0.02  # of a step: what a conversion or the solver adds to a round figure


def _stepped(entries: Entries, kind: Kind, value: float, step: float) -> float:
    """Up to a whole step of the reader's unit, or down if the step is negative; in SI."""
    zero, one = (entries.display.number(kind, x) for x in (0.0, 1.0))
    shown = math.ceil(entries.display.number(kind, value) / step - _NOISE) * step
    return float((shown - zero) / (one - zero))


def _pressure(entries: Entries, gauge: float) -> float:
    return _stepped(entries, k.DROP, gauge, {"us": 1, "si": 1e4}.get(entries.display.system, 0.1))


def _design_pressures(entries: Entries) -> list[float]:
    return [_pressure(entries, entries.rating[f"{side}_design_pressure"] - k.ATMOSPHERE) for side in SIDES]


def _coldest(rating: Rating, side: str) -> float:
    """Of a stream. One that boils is coldest on its way, where its pressure has fallen."""
    found = [rating[f"{side}_{end}_temperature"] for end in ("inlet", "outlet")]
    table = design_of(rating).service.flows[side].table
    if isinstance(table, PhaseTable) and rating[f"{side}_two_phase_duty"] > 0:
        found.append(table.ends(TEMPERATURE, np.array([rating[f"{side}_outlet_pressure"]]))[1].item())
    return float(min(found))


def _coldest_metal(entries: Entries) -> list[float]:
    """The shell's metal is also the tube sheets', which both streams touch. The channels meet only their own."""
    outside, inside = (min(_coldest(point, side) for point in entries.points) for side in SIDES)
    both = min(outside, inside)
    if design_of(
        entries.rating
    ).service.tube.changes_phase:  # at a low load, its condensate gets as cold as the coolant
        inside = both
    rating, step, found = entries.rating, -10 if entries.display.system == "us" else -5, []
    metals, liquefied = rating.case.all_materials(), any(_let_down(rating, side) < both for side in SIDES)
    channel = "material" if rating["lining_thickness"] else "channel_material"
    for side, coldest, keys in (("shell", both, ("material", "tube_material")), ("tube", inside, (channel,))):
        coldest = min(coldest, _COLD_START)
        rounded = _stepped(entries, k.TEMPERATURE, coldest - _SAGGING * (liquefied and coldest < _COLD_START), step)
        # Rounding must not rule out a metal that is tough enough.
        limits = [metals[rating[key]].lowest_temperature or 0 for key in keys]
        if rating[keys[0]] == COLD_STEEL:  # it is tested that far in any case
            rounded = min(rounded, max(limits))
        if max(limits) <= (chilled := _let_down(rating, side)):
            rounded = min(rounded, _stepped(entries, k.TEMPERATURE, chilled, step))
        found.append(max([rounded, *(limit for limit in limits if limit <= coldest)]))
    return found


def _let_down(rating: Rating, side: str) -> float:
    return let_down_temperature(getattr(design_of(rating).point, f"{side}_side"))


def design_conditions(entries: Entries) -> Iterator[Row]:
    rating, gauge = entries.rating, _design_pressures(entries)
    title, unit, *cells = entries.gauge("Design pressure", gauge)
    vacuums = parts_of(rating).shell_vacuum, parts_of(rating).tube_vacuum
    both = zip(cells, vacuums, strict=True)
    yield [title, unit, *(Cell(f"{x.text} and full vacuum", x.span) if vacuum else x for x, vacuum in both)]
    yield entries.gauge("Test pressure", [_pressure(entries, TEST_PRESSURE * pressure) for pressure in gauge])
    hottest = (_stepped(entries, k.TEMPERATURE, rating[f"{side}_design_temperature"], 1) for side in SIDES)
    yield entries.row("Design temperature", k.TEMPERATURE, *hottest)
    yield entries.row("Min. design metal temperature", k.TEMPERATURE, *_coldest_metal(entries))
    if math.isfinite(difference := rating["expansion_difference"]):  # fixed tube sheets are designed for it
        means = map(float, mean_metal_temperatures(design_of(rating).summary, difference))
        yield entries.row("Mean metal temperature: shell, tubes", k.TEMPERATURE, *means)


def _coincident(entries: Entries, side: str, temperature: float) -> str:
    """A boiling liquid is colder than the metal's limit only once most of its pressure has gone."""
    fluid = getattr(design_of(entries.rating).point, f"{side}_side").fluid
    gauge = saturation_pressure(fluid, temperature, 0.0) - k.ATMOSPHERE
    share = gauge / (entries.rating[f"{side}_design_pressure"] - k.ATMOSPHERE)
    start = f" It passes {entries.display.text(k.TEMPERATURE, temperature)}"
    return f"{start} at {math.ceil(100 * share)} % of the design pressure." if 0 < share < 1 else ""


def condition_remarks(entries: Entries) -> Iterator[str]:
    (low, weak), (high, strong) = sorted(zip(_design_pressures(entries), SIDES, strict=True))
    if low < BURST_TUBE * high * (1 - 1e-9):
        yield (
            f"The {weak} side's design pressure is below 10/13 of the {strong} side's: "
            f"the {weak} side needs relief for a burst tube."
        )
    shell, tube = coldest = _coldest_metal(entries)
    for side, designed in zip(SIDES, coldest, strict=True):
        if (chilled := _let_down(entries.rating, side)) < designed - 0.5:
            figure = entries.display.text(k.TEMPERATURE, _stepped(entries, k.TEMPERATURE, chilled, -1))
            yield (
                f"Depressuring can chill the {side} side to {figure}.{_coincident(entries, side, designed)} Its "
                "pressure parts are to be impact-tested for that, unless the code exempts them at so low a stress."
            )
    if shell < tube - 0.5:
        yield "The shell side's minimum design metal temperature also holds for the tubes and the tube sheets."
