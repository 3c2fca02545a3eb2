"""Inert gas piles up at the condensate, whose surface may then be far colder than the stream.

Silver, Bell and Ghaly take the curve's slope at the stream's temperature for the whole gas film. Here it is followed
across the film, which is Colburn and Hougen's balance. By Chilton and Colburn's analogy, the latent part of the flux
is less by the Lewis number to the power of 2/3. A number below 1 earns nothing, since the gas must still be cooled.
"""

import numpy as np

from hxopt.case.wet_nodes import DRIVE, ENTHALPY, LEWIS, NODES, SENSIBLE, TEMPERATURE
from hxopt.fluids.phases import LEVELS, States, height_of, locate
from hxopt.fluids.wet import Place, at_node, find, read
from hxopt.support.arrays import Array
from hxopt.support.compiled import compiled, unsigned

_WINDOW = 2.0  # nodes, to either side


@compiled
def _shifted(place: Place, by: float) -> Place:
    """Not onto the first node, which only carries the curve on."""
    position = min(max(place[0] + place[1] + by, 1.0), NODES - 1.0)
    node = unsigned(min(position, NODES - 2.0))
    return node, position - node


@compiled
def _weighted(wet: Array, level: Place, node: int, by_temperature: float, by_drive: float) -> float:
    return by_temperature * at_node(wet, level, node, TEMPERATURE) + by_drive * at_node(wet, level, node, DRIVE)


@compiled
def piling_up(states: States, bulk: tuple[Array, Array], coolant: Array, reach: Array) -> Array:
    """The factor on the gas's resistance, for a `bulk` pressure and temperature.

    `reach` is the gas's coefficient, times the resistance from the condensate's surface to the coolant.
    """
    wet, found, one = states.wet, np.ones(len(coolant)), unsigned(1)
    heights = height_of(states.pressure, states.least, bulk[0])
    for z in range(len(coolant)):
        level, own = locate(heights[z], LEVELS), bulk[1][z]
        place = find(wet, level, TEMPERATURE, own)
        # Slopes are taken over some nodes, so that they do not jump from one to the next.
        below, above = _shifted(place, -_WINDOW), _shifted(place, _WINDOW)
        rise = read(wet, level, above, TEMPERATURE) - read(wet, level, below, TEMPERATURE)
        if not (rise > 0 and own > coolant[z]):
            continue
        drive = read(wet, level, place, DRIVE)
        slope = (read(wet, level, above, DRIVE) - read(wet, level, below, DRIVE)) / rise
        heat = read(wet, level, above, ENTHALPY) - read(wet, level, below, ENTHALPY)
        # The condensate's own cooling adds to the flux, and does not cross the gas.
        scale = reach[z] * heat / (slope * (read(wet, level, above, SENSIBLE) - read(wet, level, below, SENSIBLE)))
        # The flux over the gas's coefficient is the fall of lag × DRIVE + (1 − lag) × T across the film.
        lag = max(read(wet, level, place, LEWIS), 1.0) ** (-2 / 3)
        by_temperature, by_drive = 1 + scale * (1 - lag), scale * lag
        # At the surface, what the gas brings is what the coolant takes.
        balance = coolant[z] + (by_temperature - 1) * own + by_drive * drive
        low, step = unsigned(0), unsigned((NODES - 1) // 2)
        while step:
            tried = unsigned(low + step)
            if _weighted(wet, level, tried, by_temperature, by_drive) < balance:
                low = tried
            step = unsigned(step >> one)
        near = _weighted(wet, level, low, by_temperature, by_drive)
        surface = low, (balance - near) / (_weighted(wet, level, unsigned(low + one), by_temperature, by_drive) - near)
        spent, cooled = drive - read(wet, level, surface, DRIVE), own - read(wet, level, surface, TEMPERATURE)
        mean = min(spent / cooled, slope) if spent > 1e-6 and cooled > 0 else slope
        found[z] = slope / (lag * mean + 1 - lag)
    return found
