"""A heat-release curve from a process simulator: its columns, their checks, and its rows at any pressure."""

from typing import Annotated

import numpy as np

from hxopt.case import wet_nodes
from hxopt.case.fields import Section, key
from hxopt.case.wet_nodes import ENTHALPY, LIQUID_FROM, QUALITY, TEMPERATURE, VAPOUR_FROM
from hxopt.support import caps
from hxopt.support.arrays import Array
from hxopt.units import kinds as k
from hxopt.units.convert import celsius

TENSION = k.Kind("surface tension", "N/m", "mN/m", "lbf/ft")
PHASE_COLUMNS = tuple(
    f"{phase}_{name}"
    for phase in ("liquid", "vapour")
    for name in ("density", "specific_heat", "viscosity", "conductivity")
)
NEEDED = ("temperature", "enthalpy", *PHASE_COLUMNS, "vapour_mass_fraction")  # in the order of `wet_nodes`
_GAS_CONSTANT = 8.314462618
_STEEPEST = 0.15  # d ln T / d ln p along a boiling line; Trouton's rule gives 0.1
_ROUNDED, _RETROGRADE = 0.02, 0.02  # by which a temperature, and a quality, may turn back
_APART = 0.1  # of the step between two rows: any nearer, and a row is the bubble or dew point itself
Column = tuple[float, ...]
Columns = dict[str, Array]


def blocks(columns: Columns) -> list[Array]:
    """The rows of each curve. Several curves each have one pressure, and cover much the same temperatures."""
    whole, steps = np.arange(len(columns["enthalpy"])), np.diff(columns["enthalpy"])
    if "pressure" not in columns or (steps >= 0).all() or (steps <= 0).all():
        return [whole]
    found = [whole[columns["pressure"] == x] for x in np.unique(columns["pressure"])]
    spans = np.array([(min(x), max(x)) for x in (columns["enthalpy"][rows] for rows in found)])
    return found if min(map(len, found)) > 1 and spans[:, 0].max() < spans[:, 1].min() else [whole]


def _rising(columns: Columns, rows: Array) -> Array:
    return rows if np.median(np.diff(columns["enthalpy"][rows])) >= 0 else rows[::-1]


def _block_fault(columns: Columns, rows: Array, names: list[str]) -> str:
    temperature, enthalpy, quality = (columns[x][rows] for x in ("temperature", "enthalpy", "vapour_mass_fraction"))
    throttled = (
        _STEEPEST * temperature[1:] * abs(np.diff(np.log(columns["pressure"][rows]))) if "pressure" in columns else 0
    )
    for wrong, cause in (
        (np.diff(enthalpy) < 0, "the enthalpy turns back"),
        ((np.diff(enthalpy) == 0) & (abs(np.diff(temperature)) > _ROUNDED), "the enthalpy stands still"),
        (np.diff(temperature) < -_ROUNDED - throttled, "the temperature falls as the enthalpy rises"),
        (np.diff(quality) < -_RETROGRADE, "the vapour fraction falls as the enthalpy rises"),
    ):
        if wrong.any():
            first, second = sorted(rows[wrong.argmax() :][:2])
            return f"is not monotonic: {cause} between {names[first]} and {names[second]}"
    if np.ptp(quality) == 0 or np.ptp(enthalpy) == 0:
        return f"has no change of phase from {names[min(rows)]} on; give a table of one phase as fluid.file"
    table = np.column_stack([columns[name][rows] for name in NEEDED])
    if (dense := (quality > 0) & (quality < 1) & (table[:, VAPOUR_FROM] >= table[:, LIQUID_FROM])).any():
        return f"has a vapour that is no lighter than its liquid in {names[rows[dense.argmax()]]}"
    if wet_nodes.latent_heat(two_phase(table)) <= wet_nodes.LEAST_LATENT:
        ends = " to ".join(map(celsius, temperature[[0, -1]]))
        return f"leaves no latent heat from {ends}: check the units of the enthalpy and the specific heats"
    return ""


def fault(columns: Columns, names: list[str]) -> str:
    """What is wrong with a curve whose rows have these names; empty if nothing."""
    if len(names) < 2:
        return "needs two rows or more"
    return next(filter(None, (_block_fault(columns, _rising(columns, x), names) for x in blocks(columns))), "")


def edges(rows: Array) -> tuple[int, int]:
    """The last row that is all liquid, and the first that is all vapour; or else the curve's ends."""
    liquid, vapour = np.flatnonzero(rows[:, QUALITY] == 0), np.flatnonzero(rows[:, QUALITY] == 1)
    return int(max(liquid, default=0)), int(min(vapour, default=len(rows) - 1))


def two_phase(rows: Array) -> Array:
    bubble, dew = edges(rows)
    return rows[bubble : dew + 1]


def _with_edges(rows: Array) -> Array:
    """With a row for a bubble or dew point that lies between two rows: where the quality's line meets 0 or 1."""
    for phase, inward in (0, 1), (1, -1):
        edge = edges(rows)[phase]
        if len(two_phase(rows)) < 4 or rows[edge, QUALITY] != phase:
            continue
        outer, near, far = rows[[edge, edge + inward, edge + 2 * inward]]
        if near[QUALITY] == far[QUALITY] or near[ENTHALPY] == outer[ENTHALPY]:
            continue
        met = near + (far - near) * (phase - near[QUALITY]) / (far[QUALITY] - near[QUALITY])
        part = (met[ENTHALPY] - outer[ENTHALPY]) / (near[ENTHALPY] - outer[ENTHALPY])
        if _APART < part < 1:
            row = outer + part * (near - outer)
            alone = outer[TEMPERATURE] + (row - outer)[ENTHALPY] / wet_nodes.specific_heat(outer[None])[0]
            row[[TEMPERATURE, QUALITY]] = np.median([outer[TEMPERATURE], alone, near[TEMPERATURE]]), phase
            rows = np.insert(rows, edge + 1 - phase, row, axis=0)
    return rows


def _moved(rows: Array, pressure: float) -> Array:
    """Each row keeps its quality. Its temperature follows Clausius and Clapeyron, and its vapour's density p/T.

    The last column is the rows' own pressure, and is left off.
    """
    rows, own = rows[:, :-1], rows[:, -1]
    bubble, dew = edges(rows)
    work = own * (1 / rows[:, VAPOUR_FROM] - 1 / rows[:, LIQUID_FROM])
    slope = np.clip(work / wet_nodes.latent_heat(two_phase(rows)), 0, _STEEPEST)
    saturated = np.clip(np.arange(len(rows)), bubble, dew)
    rise = (rows[:, TEMPERATURE] * (1 / (1 - slope * np.log(pressure / own)) - 1))[saturated]
    moved = rows.copy()
    moved[:, TEMPERATURE] = np.maximum.accumulate(rows[:, TEMPERATURE] + rise)
    moved[:, ENTHALPY] += wet_nodes.specific_heat(rows)[saturated] * rise
    moved[:, VAPOUR_FROM] *= pressure / own * rows[:, TEMPERATURE] / moved[:, TEMPERATURE]
    moved[:, QUALITY] = np.maximum.accumulate(rows[:, QUALITY])
    # Of two rows with one enthalpy, the bubble or dew point must stay.
    moved[:, ENTHALPY] = np.maximum.accumulate(moved[:, ENTHALPY]) + 1e-3 * np.arange(len(rows))
    return moved


class Curve(Section):
    temperature: Annotated[Column, key(k.TEMPERATURE, "of each row", many=True)]
    enthalpy: Annotated[Column, key(k.ENTHALPY, "of the whole stream, from any datum", least=-1e9, many=True)]
    vapour_mass_fraction: Annotated[Column, key(k.SHARE, "inert gas included", least=0, most=1, many=True)]
    liquid_density: Annotated[Column, key(k.DENSITY, "of the liquid", many=True)]
    liquid_specific_heat: Annotated[Column, key(k.SPECIFIC_HEAT, "of the liquid", many=True)]
    liquid_viscosity: Annotated[Column, key(k.VISCOSITY, "of the liquid", many=True)]
    liquid_conductivity: Annotated[Column, key(k.CONDUCTIVITY, "of the liquid", many=True)]
    vapour_density: Annotated[Column, key(k.DENSITY, "of the vapour", many=True)]
    vapour_specific_heat: Annotated[Column, key(k.SPECIFIC_HEAT, "of the vapour", many=True)]
    vapour_viscosity: Annotated[Column, key(k.VISCOSITY, "of the vapour", many=True)]
    vapour_conductivity: Annotated[Column, key(k.CONDUCTIVITY, "of the vapour", many=True)]
    pressure: Annotated[Column | None, key(k.PRESSURE, "the stream's own unless given", many=True)] = None
    surface_tension: Annotated[Column | None, key(TENSION, "needed to boil", most=5, many=True)] = None
    critical_pressure: Annotated[Column | None, key(k.PRESSURE, "estimated unless given", many=True)] = None
    vapour_molar_mass: Annotated[Column | None, key(k.RATIO, "in g/mol; an ideal gas's unless given", many=True)] = None
    vapour_lewis_number: Annotated[Column | None, key(k.RATIO, "of what condenses; 1 unless given", many=True)] = None

    @property
    def columns(self) -> Columns:
        return {name: np.array(values) for name, values in self if values}

    def problems(self) -> list[str]:
        size = len(self.temperature)
        if size > caps.TABLE_ROWS:
            return [f"has more rows than the limit of {caps.TABLE_ROWS}"]
        if uneven := [name for name, values in self.columns.items() if len(values) != size]:
            return [f".{name} needs a value for each of the {size} temperatures" for name in uneven]
        return list(filter(None, [fault(self.columns, [f"row {x + 1}" for x in range(size)])]))

    def held_at(self, pressure: float) -> "Curve":
        """With this pressure, unless it has its own."""
        return self if self.pressure else self.model_copy(update={"pressure": (pressure,) * len(self.temperature)})

    def rows_at(self, pressure: float) -> list[tuple[float, Array]]:
        """The one or two curves nearest to a pressure, moved to it, each with its weight."""
        columns = self.held_at(pressure).columns
        own, parts = columns["pressure"], blocks(columns)
        ideal = columns["vapour_density"] * _GAS_CONSTANT * columns["temperature"] / own
        masses = columns["vapour_molar_mass"] / 1e3 if self.vapour_molar_mass else ideal
        lewis = columns.get("vapour_lewis_number", np.ones(len(own)))
        table = np.column_stack([*(columns[name] for name in NEEDED), masses, lewis, own])
        weights = [np.interp(np.log(pressure), [np.log(own[x[0]]) for x in parts], one) for one in np.eye(len(parts))]
        rising = [(float(weight), _rising(columns, x)) for weight, x in zip(weights, parts, strict=True) if weight > 0]
        return [(weight, _moved(_with_edges(table[rows]), pressure)) for weight, rows in rising]

    def temperature_at(self, pressure: float, quality: float) -> float:
        """NaN if the curve does not reach that quality."""
        parts = [(weight, two_phase(rows)) for weight, rows in self.rows_at(pressure)]
        return sum(w * float(np.interp(quality, x[:, QUALITY], x[:, TEMPERATURE], np.nan, np.nan)) for w, x in parts)
