"""Condensate that is subcooled covers the lowest tubes along the whole shell, while vapour condenses above it.

The shell stream's last zone lies in the lowest pass, and stands for those tubes: it takes from all zones the share of
the area that the liquid needs. So the drain does not depend on which pass the last compartments happen to offer.
"""

import numpy as np

from hxopt.fluids.flow import Service
from hxopt.fluids.phases import PhaseTable
from hxopt.support.arrays import Array
from hxopt.thermal.grid import Grid, Plumbing
from hxopt.thermal.phase_network import EDGE, GAINED, Shared

_MOST = 0.98  # of the area
_LEAST_LATENT = 0.2  # of the heat: with less, the shell runs more and more full, as for any liquid


def floods(plumbing: Plumbing, service: Service) -> Array:
    """Marks the condensers in which the shell stream meets more than one tube pass in each compartment."""
    if not isinstance(table := service.shell.table, PhaseTable) or table.qualities[0] > 0:
        return np.zeros(len(service.sign), bool)
    condenses = (service.sign < 0) & (table.quality(service.shell.enthalpy, service.shell.pressure) > 0)
    return condenses & plumbing.even_branches & (plumbing.tube_passes > plumbing.shell_passes)


class Flooding:
    """A run is the zones of one shell, or of one of its branches."""

    def __init__(self, plumbing: Plumbing, grid: Grid) -> None:
        runs = plumbing.shells * plumbing.branches
        self._sizes, self._floods = (plumbing.zone_counts // runs).repeat(runs), plumbing.drains.repeat(runs)
        self._lowest = np.cumsum(self._sizes) - 1
        self._area, self._above = grid.area, np.ones(len(grid.area))
        self._above[self._lowest] = 0
        self._whole = self._total(grid.area)

    def _total(self, values: Array) -> Array:
        return np.add.reduceat(values, self._lowest + 1 - self._sizes)

    def weights(self, course: Array, shared: Shared, area: Array) -> Array:
        """The factor on each zone's area, from the shell stream's `course` and what the zones do with this `area`.

        The vapour needs the area that its heat takes at the present flux above the level, and the liquid has the rest.
        """
        gained, lowest = course[GAINED], self._lowest
        needed = np.maximum(gained[lowest + 1 - self._sizes] - gained[lowest] - course[EDGE, lowest], 0)
        (liquid_area, _, _), (liquid_heat, wet, dry) = shared.shell_areas, np.abs(shared.shell_heats)
        flux = self._total((wet + dry) * self._above) / self._total((1 - liquid_area) * area * self._above)
        vapour_share = needed / (flux * self._whole)
        latent = np.clip(needed / (needed + self._total(liquid_heat)) / _LEAST_LATENT, 0, 1)
        flooded = self._floods * np.nan_to_num(latent * np.clip(1 - vapour_share, 0, _MOST))
        weights = (1 - flooded).repeat(self._sizes)
        weights[lowest] += flooded * self._whole / self._area[lowest]
        return weights
