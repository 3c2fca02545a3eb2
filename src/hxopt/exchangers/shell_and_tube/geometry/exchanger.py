"""The resolved geometry of a unit, one array element per design."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hxopt.correlations.pitches import row_pitch, transverse_pitch
from hxopt.exchangers.shell_and_tube.geometry.fins import FinnedTube
from hxopt.exchangers.shell_and_tube.geometry.layout import Rows
from hxopt.exchangers.shell_and_tube.geometry.types import BAFFLE_TYPES, BUNDLES, LONG_BAFFLES, SHELL_TYPES, trait
from hxopt.exchangers.shell_and_tube.geometry.windows import Windows
from hxopt.quantities.shell_and_tube import GeometryKeys
from hxopt.support.arrays import Array
from hxopt.thermal.grid import Plumbing
from hxopt.thermal.surface import TubeSurface


@dataclass(frozen=True)
class Exchanger(GeometryKeys):
    """Every key has the value that it came to. Types are places in the registries of `types`."""

    condensing: Array  # in the shell, which then has a vent
    body_diameter: Array  # the shell_diameter but for a kettle, whose shell_diameter is that of its port
    pool_depth: Array  # of a kettle
    heated_bends: Array  # any U-bends count as surface
    windows: Windows
    shell_inlet_nozzle: Array
    shell_outlet_nozzle: Array
    shell_inlet_throat: Array  # the nozzle's bore, or less where the way past the tubes is narrower
    shell_outlet_throat: Array
    tube_inlet_nozzle: Array
    tube_outlet_nozzle: Array
    wall_conductivity: Array  # a row for each design, at METAL_TEMPERATURES
    first_row: Array
    row_count: Array
    band_tubes: Array
    rows: Rows

    def rows_of(self, design: int) -> Rows:
        own = self.first_row[design] + np.arange(self.row_count[design])
        return Rows(*(column[own] for column in self.rows))

    @cached_property
    def shell_count(self) -> Array:
        return self.shells * self.parallel

    @cached_property
    def shell_passes(self) -> Array:
        return trait(SHELL_TYPES, self.shell_type, lambda shell: shell.passes)

    @cached_property
    def outlets(self) -> Array:
        return trait(SHELL_TYPES, self.shell_type, lambda shell: shell.outlets)

    @cached_property
    def outlet_nozzles(self) -> Array:
        """A kettle has a vapour outlet for each feed."""
        return np.where(self.kettle, self.shell_inlets, self.outlets)

    @cached_property
    def baffled(self) -> Array:
        return trait(SHELL_TYPES, self.shell_type, lambda shell: shell.baffled)

    @cached_property
    def kettle(self) -> Array:
        return trait(SHELL_TYPES, self.shell_type, lambda shell: shell.kettle)

    @cached_property
    def shell_length(self) -> Array:
        """With room for the bends, and behind a kettle's weir for the liquid that leaves."""
        weir = self.kettle & (self.u_tube | self.floating)
        return self.tube_length + np.where(self.u_tube, self.shell_diameter / 2, 0) + weir * self.shell_diameter

    @cached_property
    def u_tube(self) -> Array:
        return self.bundle == BUNDLES.index("u-tube")

    @cached_property
    def floating(self) -> Array:
        return self.bundle == BUNDLES.index("floating")

    @cached_property
    def impingement_plate(self) -> Array:
        return self.impingement > 0

    @cached_property
    def conducting(self) -> Array:
        """Has a long baffle that is not insulated."""
        return (self.shell_passes > 1) & (self.long_baffle == LONG_BAFFLES.index("conducting"))

    @cached_property
    def enters_far(self) -> Array:
        """The tube stream, seen from the shell inlet. Both nozzles of a two-pass shell are at the channel's end."""
        return (self.tube_inlet < 2) & (self.shell_passes == 1)

    @cached_property
    def enters_opposite(self) -> Array:
        """In a two-pass shell, "far" is the far end of the shell stream's way, which lies opposite."""
        return np.where(self.shell_passes > 1, self.tube_inlet < 2, self.tube_inlet % 2 == 0)

    @cached_property
    def single_path(self) -> Array:
        """An E shell: the whole stream runs once from end to end."""
        return self.baffled & (self.shell_passes * self.outlets == 1)

    @cached_property
    def branches(self) -> Array:
        """Into which the shell stream divides along the tubes."""
        return np.where(self.baffled, self.outlets, self.baffle_count + 1)

    @cached_property
    def streams(self) -> Array:
        return trait(BAFFLE_TYPES, self.baffle_type, lambda baffle: baffle.streams)

    @cached_property
    def window_tubes(self) -> Array:
        return self.baffled & trait(BAFFLE_TYPES, self.baffle_type, lambda baffle: baffle.window_tubes)

    def even_sided(self, baffles: Array) -> Array:
        """The most of these baffles that can be used: a divided stream needs one in the middle, and so an odd count."""
        return baffles - (baffles + 1) % self.outlets

    @cached_property
    def outer_row(self) -> Array:
        """How far from the axis the first row lies."""
        return -np.append(self.rows.position, np.nan)[self.first_row]

    @cached_property
    def tube(self) -> FinnedTube:
        """The `tube_diameter` is the envelope, which the layout and the baffles' holes go by."""
        fins = (np.where(self.finned, x, 0.0) for x in (self.fin_density, self.fin_height, self.fin_thickness))
        return FinnedTube(self.tube_diameter, self.tube_wall, *fins)

    @cached_property
    def finned(self) -> Array:
        return self.fin_height > 0

    @property
    def surface(self) -> TubeSurface:
        return self.tube.surface

    @property
    def bore(self) -> Array:
        return self.surface.bore

    @cached_property
    def transverse_pitch(self) -> Array:
        return transverse_pitch(self.layout, self.tube_pitch)

    @cached_property
    def row_pitch(self) -> Array:
        return row_pitch(self.layout, self.tube_pitch)

    @cached_property
    def end_spacing(self) -> Array:
        return (self.tube_length - (self.baffle_count - 1) * self.baffle_spacing) / 2

    @cached_property
    def bend_length(self) -> Array:
        """The length that a U-bend adds to each leg."""
        return np.where(self.u_tube, 0.3 * self.bundle_diameter, 0.0)

    @cached_property
    def heated_length(self) -> Array:
        return self.tube_length + self.bend_length * self.heated_bends

    @cached_property
    def area(self) -> Array:
        return self.surface.perimeter * self.heated_length * self.tube_count * self.shell_count

    @cached_property
    def cut_angle(self) -> Array:
        """The angle that a baffle's straight edge subtends at the shell."""
        return 2 * np.arccos(1 - 2 * self.baffle_cut)

    @cached_property
    def cut_area(self) -> Array:
        """What a baffle lacks of the shell's circle."""
        segment = (self.cut_angle - np.sin(self.cut_angle)) / 8
        return self.shell_diameter**2 * np.where(self.streams > 1, np.pi / 4 * self.baffle_cut, segment)

    @cached_property
    def window_area(self) -> Array:
        """The free area that one baffle leaves open."""
        return self.cut_area - self.tube_count * self.windows.share * np.pi * self.tube_diameter**2 / 4

    @cached_property
    def central_span(self) -> Array:
        """Window tubes rest on every second baffle."""
        return np.where(self.window_tubes, 2 * self.baffle_spacing, self.baffle_spacing / (self.supports + 1))

    @cached_property
    def end_supports(self) -> Array:
        """In each end space: as many as keep its spans no longer than the central ones."""
        return np.where(self.supports > 0, np.ceil(self.end_spacing / self.central_span - 1e-9) - 1, 0)

    @cached_property
    def end_span(self) -> Array:
        end = self.end_spacing
        return np.where(self.window_tubes, end + self.baffle_spacing, end / (self.end_supports + 1))

    @cached_property
    def longest_span(self) -> Array:
        skipped = self.window_tubes.astype(int)
        central = self.central_span * (self.baffle_count > 1 + skipped)
        return np.where(self.baffle_count <= skipped, 2 * self.end_spacing, np.maximum(self.end_span, central))

    @cached_property
    def multipass(self) -> Array:
        """The streams run both with and against each other, or across."""
        return (self.tube_passes > self.shell_passes) | (self.branches > 1)

    @cached_property
    def co_current(self) -> Array:
        two_pass = (self.shell_passes == 2) & (self.tube_passes == 2) & ~self.enters_opposite
        return two_pass | (self.single_path & (self.tube_passes == 1) & ~self.enters_far)

    @cached_property
    def plumbing(self) -> Plumbing:
        def count(number: Array) -> Array:
            return np.nan_to_num(number, posinf=0).astype(np.int64)

        return Plumbing(
            trains=self.parallel,
            shells=count(self.shells),
            shell_passes=self.shell_passes,
            branches=count(self.branches),
            even_branches=self.baffled,
            compartments=count(self.baffle_count) + 1,
            tube_passes=self.tube_passes,
            enters_far=self.enters_far,
            enters_opposite=self.enters_opposite,
            u_tube=self.u_tube,
            perimeter=self.surface.perimeter,
            spacing=self.baffle_spacing,
            end_spacing=self.end_spacing,
            bend_length=self.bend_length * self.heated_bends,
            first_row=self.first_row,
            row_count=self.row_count,
            band_tubes=self.band_tubes,
            row_band=self.rows.band,
            row_tubes=self.rows.tubes,
            abreast=np.ones(len(self.parallel)),
        )


def default_bundle_diameter(shell_diameter: Array, floating: Array) -> Array:
    return shell_diameter - np.where(floating, 0.025 + 0.017 * shell_diameter, 0.012 + 0.005 * shell_diameter)


def default_baffle_clearance(shell_diameter: Array) -> Array:
    return 0.0031 + 0.004 * shell_diameter


def count_baffles(length: Array, spacing: Array, end_ratio: Array) -> Array:
    """The largest count that leaves both end spaces `end_ratio` spacings long; one at the least."""
    return np.maximum(np.floor(length / spacing - 2 * end_ratio + 1 + 1e-9), 1)


def length_of(baffles: Array, spacing: Array, end_ratio: Array | float) -> Array:
    return (baffles - 1 + 2 * end_ratio) * spacing


def tube_centres(unit: Exchanger, design: int) -> list[tuple[float, Array]]:
    """For each row, its position along the flow and its tubes' positions across it."""
    rows, pitch, centres = unit.rows_of(design), unit.transverse_pitch[design], []
    for y, tubes, room in zip(rows.position, rows.tubes, rows.room, strict=True):
        if tubes <= room and (lanes := int(unit.vapour_lanes[design])):  # the places nearest to a lane stay empty
            places = (np.arange(room) - (room - 1) / 2) * pitch
            middles = unit.bundle_diameter[design] * (np.arange(1, lanes + 1) / (lanes + 1) - 0.5)
            across = np.sort(places[np.argsort(-np.abs(places[:, None] - middles).min(axis=1), kind="stable")[:tubes]])
        elif tubes <= room:  # stay on the lattice, and leave the outermost places empty
            across = (np.arange(tubes) + (room - tubes) // 2 - (room - 1) / 2) * pitch
        else:  # more were given than fit: squeeze them
            across = np.linspace(-1, 1, tubes) * max(room - 1, 0.5) * pitch / 2
        centres.append((float(y), across))
    return centres


def tie_rod_centres(unit: Exchanger, design: int) -> list[tuple[float, float]]:
    """Each rod's position along the flow and across it, as in `tube_centres`."""
    rows, pitch = unit.rows_of(design), unit.transverse_pitch[design]
    return [
        (float(y), float((-1) ** rod * ((room - 1) / 2 - rod // 2) * pitch))
        for y, room, rods in zip(rows.position, rows.room, rows.rods, strict=True)
        for rod in range(rods)
    ]
