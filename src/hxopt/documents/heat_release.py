"""A mixture's way through a unit, at a few points from its inlet to its outlet."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hxopt.documents.entries import Entries
from hxopt.documents.form import Cell, Row
from hxopt.evaluation.rating import Rating
from hxopt.fluids import table as column
from hxopt.fluids.flow import Service
from hxopt.fluids.phases import LIQUID, VAPOUR, PhaseTable
from hxopt.support.arrays import Array
from hxopt.units import kinds as k
from hxopt.units.kinds import Kind

PROPERTIES = (
    ("Density", k.DENSITY, column.DENSITY),
    ("Viscosity", k.VISCOSITY, column.VISCOSITY),
    ("Specific heat", k.SPECIFIC_HEAT, column.SPECIFIC_HEAT),
    ("Thermal conductivity", k.CONDUCTIVITY, column.CONDUCTIVITY),
)
_POINTS = 6
_NEAR_AN_END = 0.02  # of the duty
Line = tuple[str, str | Kind, Array]


class HeatRelease(NamedTuple):
    side: str
    heads: list[str]
    curve: list[Line]
    phases: list[Line]  # NaN where a phase is absent


def _points(bubble: float, dew: float) -> tuple[Array, list[str]]:
    """Shares of the duty: both ends, each boundary that is passed, and even steps between the phases."""
    named = {x: name for x, name in ((bubble, "bubble"), (dew, "dew")) if _NEAR_AN_END < x < 1 - _NEAR_AN_END}
    between = np.linspace(bubble, dew, _POINTS - len(named))[1:-1]
    shares = np.sort([0.0, 1.0, *named, *between])
    return shares, ["in", *(named.get(x, "") for x in shares[1:-1].tolist()), "out"]


def heat_releases(rating: Rating, service: Service, duty: float) -> Iterator[HeatRelease]:
    """Of each mixture that boils or condenses. Its pressure falls evenly along the `duty`."""
    for side, flow in service.flows.items():
        if not (
            isinstance(table := flow.table, PhaseTable) and table.is_curved and rating[f"{side}_two_phase_duty"] > 0
        ):
            continue
        heat, drop = (
            np.array([duty * service.sign[0] * (1 if side == "shell" else -1)]),
            rating[f"{side}_pressure_drop"],
        )
        shares, heads = _points(*(float(x[0]) for x in flow.boundaries(heat, drop)))
        enthalpy, pressure = (x[0] for x in flow.way(heat, drop, shares))
        quality = table.quality(enthalpy, pressure).round(5)
        curve: list[Line] = [
            ("Heat passed", "duty", shares * duty),
            ("Temperature", k.TEMPERATURE, table.temperature(enthalpy, pressure)),
            ("Vapour by mass", k.SHARE, quality),
        ]
        phases: list[Line] = []
        for phase, name, share in (VAPOUR, "vapour", quality), (LIQUID, "liquid", 1 - quality):
            present = np.where(share > 0, 1, np.nan)
            phases.append((f"Flow, {name}", k.MASS_FLOW, present * share * flow.mass_flow))
            phases += [
                (f"{title}, {name}", kind, present * table.of_phase(phase, own, enthalpy, pressure))
                for title, kind, own in PROPERTIES
            ]
        yield HeatRelease(side, heads, curve, phases)


def curve_rows(entries: Entries, service: Service) -> Iterator[Row]:
    rating = entries.rating
    for side, heads, curve, _ in heat_releases(rating, service, rating["target_duty" if rating.verdict else "duty"]):
        columns = (Cell(head.capitalize(), 4 / len(heads), "column") for head in heads)
        yield [Cell(f"Heat-release curve, {side} side", 2, "column"), *columns]
        for title, what, values in curve:
            yield entries.row(title, entries.duty_kind if what == "duty" else what, *values.tolist())
