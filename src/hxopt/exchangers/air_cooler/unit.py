"""The bays of many designs: their tubes, fins, passes, fans and nozzles."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hxopt.quantities.air_cooler import BayKeys
from hxopt.support.arrays import Array, given_or
from hxopt.thermal.grid import MOST_PASSES, Plumbing
from hxopt.thermal.surface import TubeSurface

BARE_ENDS = 0.15  # m of each tube, in and beside its two tube sheets
SIDE_FRAME = 0.1  # m
WIDEST_FACE = 4.0  # m of one bundle, which is then 4.2 m wide on the road
SLICES = 10  # along the tubes; the air of each stays apart
_USUAL_CLEARANCE = 6.35e-3
_FANS = np.r_[0.315, 0.4, 0.5, 0.63, 0.8, 1.0, np.round(0.3048 * np.r_[4:17, 18:33:2], 4)]  # as they are sold
_FAN_MARGIN = 0.3  # m of room for a fan's ring


@dataclass(frozen=True)
class Tubes(BayKeys):
    """The geometry keys with the length known. The fans and nozzles may still be open."""

    wall_conductivity: Array

    @cached_property
    def fin_diameter(self) -> Array:
        return self.tube_diameter + 2 * self.fin_height

    @cached_property
    def pitch(self) -> Array:
        return given_or(self.tube_pitch, self.fin_diameter + given_or(self.fin_clearance, _USUAL_CLEARANCE))

    @property
    def row_pitch(self) -> Array:
        return self.pitch * np.sqrt(3) / 2

    @cached_property
    def fin_area(self) -> Array:
        """On a metre of tube."""
        flanks = np.pi / 2 * (self.fin_diameter**2 - self.tube_diameter**2)
        return self.fin_density * (flanks + np.pi * self.fin_diameter * self.fin_thickness)

    @cached_property
    def surface(self) -> TubeSurface:
        root = np.pi * self.tube_diameter * (1 - self.fin_density * self.fin_thickness)
        return TubeSurface(self.tube_diameter, self.tube_diameter - 2 * self.tube_wall, self.fin_area + root)

    @property
    def open_share(self) -> Array:
        """The narrowest gap over the face."""
        return 1 - (self.tube_diameter + 2 * self.fin_height * self.fin_thickness * self.fin_density) / self.pitch

    @property
    def tube_count(self) -> Array:
        return self.tubes_per_row * self.rows

    @cached_property
    def whole_length(self) -> Array:
        """Of all finned tube."""
        return self.bays * self.tube_count * self.tube_length

    @cached_property
    def area(self) -> Array:
        return self.whole_length * self.surface.perimeter

    @property
    def bare_area(self) -> Array:
        return self.whole_length * np.pi * self.tube_diameter

    @cached_property
    def face_width(self) -> Array:
        return self.tubes_per_row * self.pitch

    @property
    def face_area(self) -> Array:
        return self.bays * self.face_width * self.tube_length

    @cached_property
    def bundles(self) -> Array:
        return np.ceil(self.face_width / WIDEST_FACE - 1e-9)

    @property
    def bundle_width(self) -> Array:
        return np.ceil(self.tubes_per_row / self.bundles) * self.pitch + 2 * SIDE_FRAME

    @property
    def bay_width(self) -> Array:
        return self.face_width + 2 * SIDE_FRAME * self.bundles

    @property
    def fan_room(self) -> Array:
        return np.minimum(self.bay_width, (self.tube_length + BARE_ENDS) / self.fans) - _FAN_MARGIN

    @cached_property
    def fan_size(self) -> Array:
        """As given, or the largest that fits and is within the cap."""
        ample = np.sqrt(4 / np.pi * self.fan_coverage_cap * self.face_width * self.tube_length / self.fans)
        sold = _FANS[np.maximum(np.searchsorted(_FANS, np.minimum(self.fan_room, ample), "right") - 1, 0)]
        return given_or(self.fan_diameter, sold)

    @property
    def fan_area(self) -> Array:
        return self.bays * self.fans * np.pi / 4 * self.fan_size**2

    @cached_property
    def layers(self) -> Array:
        """Of passes, above each other."""
        return np.minimum(np.minimum(self.tube_passes, self.rows), MOST_PASSES).astype(int)

    @cached_property
    def abreast(self) -> Array:
        """Passes side by side in one row."""
        return np.clip(self.tube_passes // self.rows, 1, self.tubes_per_row).astype(int)

    @cached_property
    def pass_rows(self) -> Array:
        """A row for each design: the tube rows of each layer, from the bottom up. The upper ones take any spare."""
        rows, layers = self.rows.astype(int), self.layers
        asked = np.minimum(given_or(self.last_pass_rows, rows // layers), rows - layers + 1)
        last = np.where(layers > 1, asked, rows).astype(int)[:, None]
        each, spare = divmod(rows[:, None] - last, np.maximum(layers - 1, 1)[:, None])
        band, count = np.arange(MOST_PASSES), layers[:, None]
        return np.where(band == 0, last, (band < count) * (each + (band >= count - spare)))

    @cached_property
    def plumbing(self) -> Plumbing:
        """The air crosses each slice once, from the last pass up to the first.

        Passes side by side meet separate air, so those of a row are unfolded into one pass of longer tubes.
        """
        rows, one = self.rows.astype(int), np.ones(len(self.rows), int)
        yes, spacing = one > 0, self.abreast * self.tube_length / SLICES
        across = self.tubes_per_row // self.abreast
        return Plumbing(
            trains=self.bays,
            shells=one,
            shell_passes=one,
            branches=SLICES * one,
            even_branches=yes,
            compartments=SLICES * one,
            tube_passes=self.layers,
            enters_far=~yes,
            enters_opposite=yes,
            u_tube=~yes,
            perimeter=self.surface.perimeter,
            spacing=spacing,
            end_spacing=spacing,
            bend_length=0 * spacing,
            first_row=np.cumsum(rows) - rows,
            row_count=rows,
            band_tubes=self.pass_rows * across[:, None],
            row_band=np.tile(np.arange(MOST_PASSES), len(rows)).repeat(self.pass_rows.ravel()),
            row_tubes=across.astype(int).repeat(rows),
            abreast=self.abreast,
        )


@dataclass(frozen=True)
class Cooler(Tubes):
    inlet_nozzles: Array
    inlet_bore: Array
    outlet_bore: Array

    @property
    def tube_inlet_nozzle(self) -> Array:
        """The network takes one nozzle to a bay, of the same area as the real ones."""
        return self.inlet_bore * np.sqrt(self.inlet_nozzles * self.bundles)

    @property
    def tube_outlet_nozzle(self) -> Array:
        return self.outlet_bore * np.sqrt(self.inlet_nozzles * self.bundles)
