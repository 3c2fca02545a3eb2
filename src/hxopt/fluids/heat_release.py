"""The heat-release curve that a table holds, with the columns that a case can read back."""

import numpy as np

from hxopt.case.curve import NEEDED
from hxopt.fluids.phases import LIQUID, VAPOUR, PhaseTable
from hxopt.fluids.table import CONDUCTIVITY, DENSITY, ENTHALPY, TEMPERATURE
from hxopt.support.arrays import Array

_PRESSURES = (1.0, 0.95, 0.88, 0.75, 0.5)  # of the inlet's
_STEPS = np.linspace(0, 1, 13)  # in each phase


def _enthalpies(table: PhaseTable, pressure: float, span: tuple[float, float]) -> Array:
    coldest = table.enthalpy(np.array(max(span[0], table.envelope.lowest)), np.array(pressure))
    hottest = table.enthalpy(np.array(min(span[1], table.envelope.highest)), np.array(pressure))
    bubble, dew = table.ends(ENTHALPY, pressure)
    wet = table.curve_enthalpies(pressure)[::2] if table.is_curved else bubble + _STEPS * (dew - bubble)
    # An end that is no bubble or dew point was carried on, and is not the fluid's own.
    least, most = table.qualities
    liquid = bubble + (min(coldest, bubble) - bubble) * _STEPS[:0:-1] if least == 0 else []
    vapour = dew + (max(hottest, dew) - dew) * _STEPS[1:] if most == 1 else []
    inside = wet[((wet > coldest) | (least == 0)) & ((wet < hottest) | (most == 1))]
    ends = [coldest] * bool(least > 0 and coldest < dew) + [hottest] * bool(most < 1 and hottest > bubble)
    return np.unique(np.concatenate([liquid, inside, vapour, ends]))[::-1]


def _block(table: PhaseTable, pressure: float, span: tuple[float, float]) -> dict[str, Array]:
    enthalpy, (bubble, dew) = _enthalpies(table, pressure, span), table.ends(ENTHALPY, pressure)
    has_liquid, has_vapour = np.where(enthalpy <= dew, 1, np.nan), np.where(enthalpy >= bubble, 1, np.nan)
    properties = [
        present * table.of_phase(phase, column, enthalpy, pressure)
        for phase, present in ((LIQUID, has_liquid), (VAPOUR, has_vapour))
        for column in range(DENSITY, CONDUCTIVITY + 1)
    ]
    needed = table.at(TEMPERATURE, enthalpy, pressure), enthalpy, *properties, table.quality(enthalpy, pressure)
    named = dict(zip(NEEDED, needed, strict=True))
    first = {name: named[name] for name in ("temperature", "enthalpy", "vapour_mass_fraction")}
    return {
        "pressure": np.full(len(enthalpy), pressure),
        **first,
        **named,
        "surface_tension": has_liquid * table.tension(pressure),
        "critical_pressure": np.full(len(enthalpy), table.critical_pressure),
        "vapour_molar_mass": has_vapour * 1e3 * table.vapour_molar_mass(enthalpy, pressure),
        "vapour_lewis_number": has_vapour * table.lewis_number(enthalpy, pressure),
    }


def curve_of(table: PhaseTable, span: tuple[float, float]) -> dict[str, Array]:
    """A block for each of some pressures, from hot to cold across the `span`. An absent phase is NaN."""
    pressures = {table.states.pressure, *(share * table.pressure for share in _PRESSURES)}
    parts = [_block(table, x, span) for x in sorted(pressures, reverse=True) if x >= table.least_pressure]
    parts = [part for part in parts if np.ptp(part["vapour_mass_fraction"]) > 0]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
