"""Wall thicknesses for costing and screening, in the manner of AD 2000. They are no code calculation.

Pressures are gauge. Every formula depends on pressure and stress only through their ratio, the `load`.
"""

from dataclasses import dataclass

import numpy as np

from hxopt.exchangers.metal import Metal
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.quantities.shell_and_tube import Construction
from hxopt.support.arrays import Amount, Array, Record

PLATE_TOLERANCE = 0.3e-3
CLOSURE_WALL, CLOSURE_LENGTH = 2.0, 2.0  # of a welded channel's end: in its own walls, and in covers
_THINNING = 1 / 6  # TEMA's d / 4R, for a bend of 1.5 diameters
TEST_PRESSURE, _TEST_SAFETY = 1.3, 1.1


@dataclass(frozen=True)
class Necks(Record):
    """What the nozzles of one side must hold."""

    load: Array
    corrosion: Array
    preferred: bool = False  # only the sizes that every piping class has

    def wall(self, bore: Amount) -> Array:
        return pipe_wall(bore, self.load, self.corrosion)


@dataclass(frozen=True)
class PressureParts(Construction):
    """The quantities of the construction, with what else the checks and the cost need of it."""

    overall_tube_length: Array
    shell_vacuum: Array  # the side is rated for full vacuum
    tube_vacuum: Array
    closure_thickness: Array  # of the plate over the far end of a U-tube shell
    long_baffle_thickness: Array  # 0 without one
    shell_pipe: Array  # its place in `shell_pipes().all`; −1 for rolled plate, and with exact sizes
    bonnet: Array  # the cover is welded to the channel, and not bolted
    welded: Array  # the channel is one with its tube sheet, and a ring holds its cover inside it
    piped: Array  # the shell is priced as pipe
    bolt_diameter: Array  # NaN unless the flanges are sized from their loads
    hub_length: Array  # of each girth flange; 0 for a ring
    hub_wall: Array  # at its thin end
    shell_necks: Necks
    tube_necks: Necks
    shell_flange_class: Array  # of the nozzles; NaN past the highest
    tube_flange_class: Array
    thickness_ratio: Array
    needed_tube_wall: Array


def load(pressure: Array, metal: Metal, temperature: Array, safety_factor: Array) -> Array:
    """Pressure over allowable stress, in the worse of the operating case and the cold pressure test."""
    return pressure * np.maximum(
        safety_factor / metal.strength(temperature), TEST_PRESSURE * _TEST_SAFETY / metal.cold_strength()
    )


def cylinder(bore: Amount, load: Array, weld_factor: Array | float) -> Array:
    """D P / (2 σ v − P); infinite where no wall would hold."""
    return np.where(load < 2 * weld_factor, bore * load / (2 * weld_factor - load), np.inf)


def against_collapse(outside: Array, length: Amount, pressure: Amount, metal: Metal, temperature: Array) -> Array:
    """The wall that neither buckles nor yields under an outside pressure.

    Buckling has a safety factor of 3 on Windenburg and Trilling's p = 2.6 E (t/D)^2.5 / (L/D), or on an endless
    cylinder's p = 2.2 E (t/D)³. Yielding is the ceiling of ASME VIII-1's UG-28, whose factor B ends at half the
    proof strength: t = 1.5 p D / Sy.
    """
    load = 3 * pressure / metal.modulus(temperature)
    elastic = np.fmin((load * length / outside / 2.6) ** 0.4, np.cbrt(load * 0.91 / 2))
    return outside * np.maximum(elastic, 1.5 * pressure / metal.proof_strength(temperature))


def pipe_wall(bore: Amount, load: Array, corrosion: Array) -> Array:
    """The nominal wall of a seamless pipe, which may come 12.5 % thinner."""
    return (cylinder(bore, load, 1.0) + corrosion) / 0.875


def partition(width: Array, load: Array) -> Array:
    """A long plate that is held along both edges, by TEMA's formula for pass partitions."""
    return width * np.sqrt(0.5 * load / 1.5)


def flat_plate(diameter: Array, load: Array) -> Array:
    return 0.5 * diameter * np.sqrt(load)


def held_cover(diameter: Array, load: Array) -> Array:
    """Behind a ring in its channel, by ASME VIII-1's UG-34."""
    return diameter * np.sqrt(0.3 * load)


def tube_sheet(shell_diameter: Array, tube_diameter: Array, bore: Array, pitch: Array, load: Array) -> Array:
    ligament = 1 - np.maximum(bore, tube_diameter / 1.2) / pitch
    return 0.4 * shell_diameter * np.sqrt(load / ligament)


def tube_wall(
    unit: Exchanger, load: Array, shell_pressure: Array, metal: Metal, temperature: Array, thins: bool
) -> Array:
    """The wall that bursting, collapse and handling each leave as the least."""
    collapse = against_collapse(unit.surface.root_diameter, np.inf, shell_pressure, metal, temperature)
    thinning = 1 + _THINNING * (thins & unit.u_tube)
    return np.maximum(thinning * np.maximum(cylinder(unit.bore, load, 1.0), collapse), metal.minimum_wall)


def lightest_sold_wall(tube_diameter: Array, metal: Metal) -> Array:
    """Above an inch, the least wall grows as the lightest gauge of TEMA's list does: 18, 16 and 14 BWG."""
    return metal.minimum_wall * np.interp(tube_diameter, (0.0254, 0.03175, 0.0508), (1, 1.33, 1.66))


def flange_rim(diameter: Array) -> Array:
    return np.maximum(0.06, 0.15 * diameter)


def bolts(diameter: Array) -> Array:
    """One for each 75 mm of girth, in fours."""
    return np.maximum(12, 4 * np.ceil(np.pi * diameter / 0.075 / 4))


def channel_length(shell_diameter: Array, nozzle: Array, proportional: bool) -> Array:
    """Room for the nozzle between its welds, and for the stream to turn."""
    return np.fmax(1.5 * nozzle + 0.1, 0.5 * shell_diameter) if proportional else np.fmax(0.5, 1.5 * nozzle)
