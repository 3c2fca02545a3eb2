"""Property tables on demand: from memory, else from the disk cache, else from their source."""

from dataclasses import asdict, replace
from functools import lru_cache
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from hxopt.case.fluid import Fluid
from hxopt.case.saturation import moistened
from hxopt.case.wet_nodes import LEWIS, LIQUID_FROM, VAPOUR_FROM
from hxopt.fluids import oil, own_curve, own_data, own_phases
from hxopt.fluids.phases import LIQUID, VAPOUR, PhaseTable, States
from hxopt.fluids.sampling import continued
from hxopt.fluids.table import COLUMNS, CONDUCTIVITY, ENTHALPY, NEVER, TEMPERATURE, Envelope, Table
from hxopt.fluids.wet import NO_CURVE
from hxopt.support.arrays import Array
from hxopt.support.cache import Entry, cached

GRID = 10.0  # K; spans are rounded outwards to this, so that neighbouring cases share a table
_KEPT = 64  # tables, of a quarter of a megabyte each


def _source(fluid: Fluid) -> ModuleType:
    return import_module("hxopt.fluids.mixture" if fluid.is_mixture else "hxopt.fluids.coolprop")


def _plain(fluid: Fluid) -> Fluid:
    """A mixture of one fluid is that fluid."""
    if len(shares := fluid.mole_fractions or ()) == 1:
        return fluid.model_copy(update={"coolprop": shares[0][0], "mole_fractions": None})
    return fluid


def _is_own(fluid: Fluid) -> bool:
    return not (fluid.coolprop or fluid.mole_fractions)


@lru_cache(maxsize=4096)
def _envelope(fluid: Fluid, pressure: float) -> Envelope:
    if fluid.curve:
        return own_curve.envelope(fluid.curve, pressure)
    if _is_own(fluid):
        return own_data.envelope(fluid)
    fluid = _plain(fluid)
    record: dict[str, Any] = cached(
        ("envelope", fluid.coolprop, fluid.mole_fractions, pressure),
        lambda: asdict(_source(fluid).envelope(fluid, pressure)),
    )
    fields: dict[str, Any] = {name: x.item() if getattr(x, "ndim", 1) == 0 else x for name, x in record.items()}
    return Envelope(**fields)


def _samples(fluid: Fluid, pressure: float, lowest: float, highest: float, liquid: bool) -> Array:
    if _is_own(fluid):
        return own_data.samples(fluid, lowest, highest)
    fluid, envelope = _plain(fluid), _envelope(fluid, pressure)
    start = max(lowest, envelope.lowest, 0 if liquid else envelope.dew[-1])
    if liquid and start >= envelope.bubble[-1]:  # an oil may enter far above its boiling point
        start = max(envelope.bubble[-1] - GRID, envelope.lowest)
    # A mixture may enter far below its dew point. Both still need a table, to be told so.
    end = min(max(highest, start + GRID), envelope.highest, envelope.bubble[-1] if liquid else NEVER)
    supplied = bool(fluid.viscosity or fluid.kinematic_viscosity), bool(fluid.conductivity)
    record = cached(
        ("samples", fluid.coolprop, fluid.mole_fractions, supplied, pressure, float(start), float(end), liquid),
        lambda: {"rows": _source(fluid).samples(fluid, pressure, start, end, liquid)},
    )
    return continued(record["rows"], lowest, highest, liquid)


@lru_cache(maxsize=_KEPT)
def _table(fluid: Fluid, pressure: float, lowest: float, highest: float, liquid: bool) -> Table:
    envelope, (first, last) = _envelope(fluid, pressure), own_data.covered(fluid)
    if not liquid and (fluid.vapour_viscosity or fluid.vapour_conductivity):
        fluid = fluid.of_phase(VAPOUR)
    if fluid.iso_vg:
        first, last = max(first, oil.TYPICAL[0]), min(last, oil.TYPICAL[1])
    if fluid.is_oil:
        fluid = oil.as_own_data(fluid, lowest, highest)
    rows = own_data.apply_transport(fluid, _samples(fluid, pressure, lowest, highest, liquid))
    return Table.from_samples(rows, pressure, liquid, envelope, (first, min(last, envelope.fitted_to)))


def _coolprop_states(fluid: Fluid, pressure: float, lowest: float, highest: float) -> Entry:
    supplied = [
        bool(x.viscosity or x.kinematic_viscosity) + 2 * bool(x.conductivity) for x in map(fluid.of_phase, (0, 1))
    ]
    source = "hxopt.fluids.mixture_phases" if fluid.is_mixture else "hxopt.fluids.phase_sampling"
    record = cached(
        ("states", fluid.coolprop, fluid.mole_fractions, supplied, pressure, float(lowest), float(highest)),
        lambda: import_module(source).states(fluid, pressure, lowest, highest, _envelope(fluid, pressure)),
    )
    values, wet = record["values"].copy(), record.get("wet", NO_CURVE).copy()

    def with_own(phase: int, rows: Array) -> Array:
        return own_data.apply_transport(fluid.of_phase(phase), rows.reshape(-1, rows.shape[-1])).reshape(rows.shape)

    for phase, start in (LIQUID, LIQUID_FROM), (VAPOUR, VAPOUR_FROM):
        values[:, phase] = with_own(phase, values[:, phase])
        if len(wet):
            columns = [TEMPERATURE, ENTHALPY, *range(start, start + 4)]
            wet[..., columns] = with_own(phase, wet[..., columns])
    if len(wet):  # it was found with CoolProp's conductivity, or with a stand-in for the user's
        wet[..., LEWIS] *= wet[..., VAPOUR_FROM + 3] / record["wet"][..., VAPOUR_FROM + 3]
    return record | {"values": values, "wet": wet}


@lru_cache(maxsize=_KEPT)
def _phase_table(fluid: Fluid, pressure: float, lowest: float, highest: float) -> PhaseTable:
    fluid, (bubble, dew) = _plain(fluid), Envelope.no_saturation()
    envelope = replace(_envelope(fluid, pressure), bubble=bubble, dew=dew)
    if fluid.curve:
        record = own_curve.states(fluid, pressure, lowest, highest)
    elif _is_own(fluid):
        record = own_phases.states(fluid, pressure, lowest, highest)
        envelope = replace(envelope, molar_mass=own_phases.molar_mass(fluid, pressure))
    else:
        record = _coolprop_states(fluid, pressure, lowest, highest)
    if "lowest" in record:
        beyond = str(record["beyond"])
        envelope = replace(envelope, lowest=float(record["lowest"]), freezes=not beyond, beyond=beyond)
    values, tension, wet = record["values"], record["tension"], record.get("wet", NO_CURVE)
    liquid = np.concatenate([values[0, LIQUID, ::-1], *(level[1:, :VAPOUR_FROM] for level in wet[:1])])
    rows = np.pad(liquid, ((0, 0), (0, COLUMNS - CONDUCTIVITY - 1)))
    first, last = own_data.covered(fluid)
    # A table of own data is the liquid's, and need reach no further than its boiling point.
    covered = first, envelope.fitted_to if last >= values[0, LIQUID, 0, TEMPERATURE] else last
    tension = np.full(len(tension), fluid.surface_tension) if fluid.surface_tension else tension
    return PhaseTable(
        **vars(Table.from_samples(rows, pressure, False, envelope, covered)),
        states=States(values, tension, record["spans"], float(pressure), float(record["least"]), wet),
        critical_pressure=float(record["critical_pressure"]),
        water=bool(record.get("water", False)),
        stated_range=fluid.boiling_range or float(record.get("range", 0.0)),
    )


def span(inlet: float, other_inlet: float) -> tuple[float, float]:
    """One step to spare at each end, for what throttling adds."""
    return max((min(inlet, other_inlet) // GRID - 1) * GRID, 1.0), (max(inlet, other_inlet) // GRID + 2) * GRID


class Library:
    """Keeps what it has handed out as plain arrays, so a worker that is sent it never imports CoolProp."""

    def __init__(self) -> None:
        self._kept: dict[tuple[Any, ...], Any] = {}

    def _get(self, build: Any, *key: Any) -> Any:
        found = self._kept.get(key) or build(*key)
        if len(self._kept) < _KEPT:  # past that, workers read the disk cache
            self._kept[key] = found
        return found

    def envelope(self, fluid: Fluid, pressure: float) -> Envelope:
        return self._get(_envelope, fluid, pressure)

    def table(self, fluid: Fluid, pressure: float, inlet: float, other_inlet: float) -> Table:
        """The table of a stream that enters at `inlet` and is heated or cooled towards `other_inlet`."""
        if fluid.relative_humidity:
            fluid = self._get(moistened, fluid, pressure, float(inlet))
        liquid = bool(inlet < self.envelope(fluid, pressure).liquid_below)
        return self._get(_table, fluid, pressure, *span(inlet, other_inlet), liquid)

    def phase_table(self, fluid: Fluid, pressure: float, inlet: float, other_inlet: float) -> PhaseTable:
        """The same for a stream that may boil or condense."""
        return self._get(_phase_table, fluid, pressure, *span(inlet, other_inlet))
