"""A turbine: its size for a cycle, and how it runs away from its design point. SI throughout."""

import math
from typing import NamedTuple

import numpy as np

from hxopt.orc.loop import Loop
from hxopt.support.arrays import Array

RANGE = 0.2, 1.2  # of both ratios in `efficiency_factor`
_STAGE_DROP, _STAGE_EXPANSION = 65e3, 4.0  # the most that a stage takes: J/kg, and the ratio of volumes


class TurbineSize(NamedTuple):
    stages: float  # not rounded, so that the price has no steps
    size: float  # √V / Δh^¼ of the last stage, both isentropic


def size_of(loop: Loop) -> TurbineSize:
    inlet = loop.corners.turbine_inlet
    ideal = loop.fluid.isentropic(inlet, loop.corners.turbine_outlet.pressure)
    drop, volume = inlet.enthalpy - ideal.enthalpy, loop.fluid.volume(ideal)
    stages = max(1.0, drop / _STAGE_DROP, math.log(volume / loop.fluid.volume(inlet), _STAGE_EXPANSION))
    return TurbineSize(stages, math.sqrt(loop.flow * volume) / (drop / stages) ** 0.25)


def swallowing(inlet_pressure: Array, inlet_density: Array, outlet_pressure: Array) -> Array:
    """What a turbine's flow is proportional to, by Stodola's law of the ellipse.

    >>> float(swallowing(5.0, 5.0, 3.0))
    4.0
    """
    return np.sqrt(inlet_pressure * inlet_density * np.maximum(1 - (outlet_pressure / inlet_pressure) ** 2, 0))


def efficiency_factor(speed: Array, volume: Array) -> Array:
    """On the design's efficiency. Ghasemi et al., Energy 50 (2013), for the turbine of an air-cooled binary plant.

    `speed` is the root of the isentropic enthalpy drop, and `volume` the exhaust's flow, each over the design's.

    >>> round(float(efficiency_factor(1.0, 1.0)), 6)
    1.0
    """
    by_drop = np.polyval([1.398, -5.425, 6.274, -1.866, 0.619], np.clip(speed, *RANGE))
    return by_drop * np.polyval([-0.21, 1.117, -2.533, 2.588, 0.038], np.clip(volume, *RANGE))
