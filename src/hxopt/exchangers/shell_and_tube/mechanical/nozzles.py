"""Nozzle sizes, and the room that the shell stream needs under its nozzles. Limits of ρv² are TEMA's."""

from functools import cache
from typing import NamedTuple

import numpy as np

from hxopt.correlations.condensation import GRAVITY
from hxopt.exchangers.shell_and_tube.mechanical.thickness import Necks
from hxopt.exchangers.standards import neck_pipes
from hxopt.support.arrays import Amount, Array
from hxopt.units.kinds import ATMOSPHERE

SHELL_MOMENTUM, TUBE_MOMENTUM, ENTRANCE_MOMENTUM = 2232.0, 8928.0, 5953.0  # kg/(m s²)
BOILING_MOMENTUM = 744.0  # of a liquid at its boiling point
WIDEST = 0.6  # of the shell bore
PLATE_THICKNESS, PLATE_WIDTH = 6e-3, 1.25  # of an impingement plate; its side is in nozzle bores
_ODD_SIZES = 1.25, 2.5, 3.5, 4.5, 5  # NPS
_FASTEST_GAS, _FASTEST_IN_VACUUM = 30.0, 70.0  # m/s


def fastest_vapour(pressure: float) -> float:
    """Under vacuum, a gas's speed would need a nozzle wider than the shell."""
    return min(_FASTEST_GAS * max(ATMOSPHERE / pressure, 1) ** (1 / 3), _FASTEST_IN_VACUUM)


@cache
def _neck_sizes(preferred: bool) -> tuple[Array, Array, Array]:
    """The bores and the walls of `neck_pipes`, and the places of the standard weights."""
    pipes = [pipe for pipe in neck_pipes() if not preferred or (pipe.nps >= 1 and pipe.nps not in _ODD_SIZES)]
    _, schedules, bores, walls = map(np.array, zip(*pipes, strict=True))
    return bores, walls, np.flatnonzero(schedules == "STD")


def nozzle_bore(
    mass_flow: Array,
    density: Array,
    most_momentum: Amount,
    gas: bool,
    fastest: float = _FASTEST_GAS,
    necks: Necks | None = None,
) -> Array:
    """Of the smallest and lightest pipe that is wide enough, and holds what `necks` must.

    If none holds, a forged neck has the bore of standard pipe. Beyond the largest, a rolled one goes by 50 mm.
    """
    flux = np.sqrt(most_momentum * density)
    needed = np.sqrt(4 / np.pi * mass_flow / (np.minimum(flux, fastest * density) if gas else flux))
    bores, walls, standard = _neck_sizes(bool(necks and necks.preferred))
    pipe = standard[np.minimum(np.searchsorted(bores[standard], needed), len(standard) - 1)]
    bore = np.where(needed <= bores[standard[-1]], bores[pipe], np.ceil(needed / 0.05) * 0.05)
    if necks and len(thin := np.flatnonzero(necks.wall(bore) > walls[pipe])):
        fits = (bores[:, None] >= needed[thin]) & (walls[:, None] >= necks.take(thin).wall(bores[:, None]))
        bore[thin] = np.where(fits.any(axis=0), bores[fits.argmax(axis=0)], bore[thin])
    return bore


def draining_velocity(volume_flow: Array, froude: float) -> Array:
    """In the pipe in which a liquid has this Froude number, v / √(g d). Below about 0.3, a drain vents itself."""
    bore = (4 / np.pi * volume_flow / (froude * np.sqrt(GRAVITY))) ** 0.4
    return froude * np.sqrt(GRAVITY * bore)


def momentum(demand: Array, bore: Array) -> Array:
    """ρv² in a nozzle, from the stream's m/√ρ."""
    return (demand / (np.pi / 4 * bore**2)) ** 2


def _mean_height(shell_diameter: Array, nozzle: Array) -> Array:
    """Of the shell above its axis, between the nozzle's centre and its edge."""
    return (shell_diameter + np.sqrt(np.maximum(shell_diameter**2 - nozzle**2, 0))) / 4


class Entrance(NamedTuple):
    """The shell stream escapes from under its nozzle sideways, and between the tubes unless a plate covers them."""

    shell_diameter: Array
    nozzle: Array
    tube_diameter: Array
    pitch: Array
    plate: Array

    @property
    def _between_tubes(self) -> Array:
        return np.pi / 4 * self.nozzle**2 * (self.pitch - self.tube_diameter) / self.pitch * ~self.plate

    @property
    def _ceiling(self) -> Array:
        """The furthest that a row's centres could lie from the axis, with no gap left."""
        return _mean_height(self.shell_diameter, self.nozzle) - self.tube_diameter / 2 - PLATE_THICKNESS * self.plate

    def escape_area(self, outer_row: Array) -> Array:
        return np.pi * self.nozzle * np.maximum(self._ceiling - outer_row, 0) + self._between_tubes

    def throat(self, outer_row: Array, least: Array) -> Array:
        """The bore of the nozzle, or of the escape area if that is smaller. No plate can seal a nozzle."""
        unplated = self._replace(plate=np.zeros_like(self.plate))._between_tubes
        area = np.fmax(np.maximum(self.escape_area(outer_row), unplated), least)
        return np.minimum(self.nozzle, np.sqrt(4 / np.pi * area))

    def furthest_row(self, area: Array, plate_gap: Amount = 0.0) -> Array:
        """How far from the axis a row may lie and leave `area` to escape through, and this many bores over a plate."""
        gap = np.fmax((area - self._between_tubes) / (np.pi * self.nozzle), plate_gap * self.nozzle * self.plate)
        return np.where(gap > 0, self._ceiling - gap, np.inf)
