"""The rows of a heat-release curve: a stream's two phases at one pressure, in the order of rising enthalpy."""

import numpy as np

from hxopt.support.arrays import Array

# The first six columns are those of any property table, for the liquid. The vapour's four properties follow.
TEMPERATURE, ENTHALPY, LIQUID_FROM, VAPOUR_FROM, QUALITY, MOLAR_MASS, LEWIS = 0, 1, 2, 6, 10, 11, 12
# Only nodes have these: the heat that the vapour has taken so far; the heat of boiling; and the flux through a gas
# film, over its coefficient, from this node to the first.
SENSIBLE, LATENT, DRIVE = 13, 14, 15
NODES = 129
_HEAT = 1  # the specific heat's place among a phase's properties
LEAST_LATENT, _MOST_LATENT = 1e3, 5e6  # J/kg


def specific_heat(rows: Array) -> Array:
    """Of both phases together, were none to boil."""
    liquid, vapour = rows[:, LIQUID_FROM + _HEAT], rows[:, VAPOUR_FROM + _HEAT]
    return liquid + rows[:, QUALITY] * (vapour - liquid)


def _sums(heat: Array, temperature: Array) -> Array:
    return np.append(0, np.cumsum((heat[1:] + heat[:-1]) / 2 * np.diff(temperature)))


def latent_heat(rows: Array) -> float:
    """The heat that changes no temperature, for each kilogram that boils. Unlike hv − hl, it needs no datum."""
    heat = np.ptp(rows[:, ENTHALPY]) - _sums(specific_heat(rows), rows[:, TEMPERATURE])[-1]
    return float(np.clip(heat / max(np.ptp(rows[:, QUALITY]), 1e-12), LEAST_LATENT, _MOST_LATENT))


def _carried_on(rows: Array, by: float) -> Array:
    """A row that lies `by` kelvin past the first, on the line through the first two."""
    rise, heat = np.abs(rows[1, :2] - rows[0, :2])
    row = rows[0].copy()
    row[:2] += by, by * heat / max(rise, 1e-3)
    return row


def on_nodes(rows: Array, lowest: float = np.inf, highest: float = 0.0) -> Array:
    """Nodes crowd wherever temperature or enthalpy changes, so that those of two pressures match.

    An end that is no bubble or dew point is carried on in a straight line, past `lowest` or `highest`.
    """
    assert rows.shape[1] == SENSIBLE, "compiled loops read the columns by their places"
    rise = np.diff(rows[:, TEMPERATURE]).clip(0) / max(np.ptp(rows[:, TEMPERATURE]), 1.0)
    heat = np.diff(rows[:, ENTHALPY]) / np.ptp(rows[:, ENTHALPY])
    way = np.append(0, np.cumsum(rise + heat + 2 * np.sqrt(rise * heat)))
    opens = rows[0, QUALITY] > 0, rows[-1, QUALITY] < 1
    places = np.linspace(0, way[-1], NODES - int(opens[0]) - int(opens[1]))
    nodes = np.column_stack([np.interp(places, way, column) for column in rows.T])
    coldest, hottest = nodes[[0, -1], TEMPERATURE]
    below = [_carried_on(nodes, max(min(lowest - coldest, 0) - 10, -0.9 * coldest))] if opens[0] else []
    above = [_carried_on(nodes[::-1], max(highest - hottest, 0) + 10)] if opens[1] else []
    nodes = np.vstack([*below, nodes, *above])
    nodes[:, TEMPERATURE] = np.maximum.accumulate(nodes[:, TEMPERATURE])
    temperature, quality = nodes[:, TEMPERATURE], nodes[:, QUALITY]
    gas = quality * nodes[:, VAPOUR_FROM + _HEAT]
    sensible, liquid = _sums(gas, temperature), _sums(specific_heat(nodes) - gas, temperature)
    through_gas = np.maximum(np.diff(nodes[:, ENTHALPY] - liquid), np.diff(sensible))
    drive = np.append(0, np.cumsum(2 * through_gas / np.maximum(gas[1:] + gas[:-1], 1e-3)))
    return np.column_stack([nodes, sensible, np.full(NODES, latent_heat(rows)), drive])
