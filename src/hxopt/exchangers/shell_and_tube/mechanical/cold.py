"""What a cold stream does to a unit: it makes the metal brittle, and freezes the other stream to the tubes."""

import numpy as np

from hxopt.fluids.flow import Flow
from hxopt.fluids.table import ROUNDING
from hxopt.quantities.common import ByPhase, Performance, StreamFigures
from hxopt.support.arrays import Array
from hxopt.thermal.summary import Side


def coldest(stream: StreamFigures) -> Array:
    return np.minimum(stream.inlet_temperature, stream.outlet_temperature)


def part_temperatures(shell_stream: Array, tube_stream: Array) -> tuple[Array, Array, Array]:
    """The coldest of each of the `Metals`. The shell's metal is also the tube sheets', which both streams touch."""
    both = np.minimum(shell_stream, tube_stream)
    return both, both, tube_stream


def coldest_wall(own: Side, other: StreamFigures, phases: ByPhase, whole: Performance) -> Array:
    """Of one stream, in the clean unit: the flux is then higher by as much as U is.

    Where the other boils off in a small part of a zone, the zone's mean wall hides that part's.
    """
    duty = np.array([phases.liquid_duty, phases.two_phase_duty, phases.vapour_duty])
    area = np.array([phases.liquid_area, phases.two_phase_area, phases.vapour_area])
    flux = np.max(np.where(area > 0, duty / area, 0), axis=0) * (other.inlet_temperature < own.temperature)
    fouled = np.minimum(own.wall.coldest, np.maximum(own.temperature - flux * own.film_resistance, coldest(other)))
    clean = own.temperature - (own.temperature - fouled) * whole.clean_coefficient / whole.overall_coefficient
    return np.minimum(fouled, np.maximum(clean, coldest(other)))


def freezing_margin(flow: Flow, own: Side, other: StreamFigures, phases: ByPhase, whole: Performance) -> Array:
    """NaN for a gas, and for a fluid whose freezing point is not known. `phases` are the other stream's."""
    point = flow.freezing_point if flow.table.liquid or flow.changes_phase else np.nan
    margin = coldest_wall(own, other, phases, whole) - point
    return np.where(coldest(other) < point - ROUNDING, margin, np.maximum(margin, 0))
