"""Zones: one tube pass in one compartment of one shell. Film coefficients are evaluated per zone.

A design's zones are numbered along the shell stream, and where that divides, one branch after the other.
"""

from typing import Any, NamedTuple

import numpy as np

from hxopt.support import caps
from hxopt.support.arrays import SINGLE, Array
from hxopt.support.compiled import compiled, unsigned

MOST_PASSES = 8
NEXT_BRANCH, NEXT_SHELL = 1, 2


class Passes(NamedTuple):
    """Every tube pass of every shell, along the grid's path."""

    compartments: Array
    branches: Array
    rows: Array
    entry_row: Array  # where the shell stream enters the pass's first zone
    direction: Array  # in which it crosses the rows there, +1 or −1


class Grid(NamedTuple):
    """The zones of many designs, end to end."""

    first: Array  # each design's first zone, and the end of the last
    shape: Array  # of each design: equal shapes have equal paths
    path: Array  # the zones in the order that the tube stream meets them
    area: Array
    length: Array
    tubes: Array  # in the zone's pass
    at_end: Array  # true in the first and last compartment of a shell pass or a branch
    backward: Array  # true where the shell stream meets the last row first
    share: Array  # of the shell stream; this and the next are empty if no design divides it
    opens_branch: Array  # NEXT_SHELL in a divided shell's first zone, NEXT_BRANCH in its other branches', else 0
    opens_pass: Array  # true where the tube stream comes from a channel
    passes: Passes
    row_tubes: Array


class SpreadOverZones:
    """A view of per-design figures with one element per zone. Each is spread out when first asked for."""

    def __init__(self, source: Any, designs: Array, sizes: Array) -> None:
        self._source, self._designs, self._sizes = source, designs, sizes

    def __getattr__(self, name: str) -> Array:
        value = getattr(self._source, name)[self._designs]
        value = (value.astype(SINGLE) if value.dtype == float else value).repeat(self._sizes)
        setattr(self, name, value)
        return value


class Plumbing(NamedTuple):
    """What decides the zones and the tube stream's path through them, one array element per design."""

    trains: Array  # side by side, which share the flows
    shells: Array  # in series
    shell_passes: Array
    branches: Array  # into which the shell stream divides along the tubes
    even_branches: Array  # they take equal shares of it; else each takes its share of the length
    compartments: Array
    tube_passes: Array
    enters_far: Array  # the tube stream, seen from the shell inlet
    enters_opposite: Array
    u_tube: Array
    perimeter: Array  # of one tube
    spacing: Array  # the length of a compartment
    end_spacing: Array  # of the first and the last
    bend_length: Array
    first_row: Array
    row_count: Array
    band_tubes: Array  # a row for each design: the tubes in each pass, as the shell stream first meets them
    row_band: Array  # these two have one element per tube row
    row_tubes: Array
    abreast: Array  # passes that lie side by side, and are solved as one longer tube
    # The shell stream crosses its first and last compartments downwards; empty if none does.
    drains: Array = np.zeros(0, bool)

    def take(self, designs: Array) -> "Plumbing":
        drains = self.drains[designs] if len(self.drains) else self.drains
        own = [name for name in self._fields if name not in ("row_band", "row_tubes", "drains")]
        return self._replace(**{name: getattr(self, name)[designs] for name in own}, drains=drains)

    @property
    def heated_length(self) -> Array:
        return 2 * self.end_spacing + (self.compartments - 2) * self.spacing + self.bend_length

    @property
    def zone_counts(self) -> Array:
        return self.shells * self.compartments * self.tube_passes

    @property
    def shape(self) -> Array:
        """One number for all that decides the tube stream's path through the zones."""
        counts = (self.compartments * (caps.SHELLS + 1) + self.shells) * (MOST_PASSES + 1) + self.tube_passes
        counts = 8 * counts + 2 * np.minimum(self.branches, 3) + (self.shell_passes > 1)
        counts = 4 * counts + 2 * self.even_branches + (self.drains if len(self.drains) else 0)
        return 8 * counts + 4 * self.u_tube + 2 * self.enters_far + self.enters_opposite


@compiled
def _route_tube_stream(unit: Plumbing, grid: Grid, edges: Array) -> None:
    passes, number = grid.passes, 0
    for i in range(len(unit.shells)):
        count, bands, step = unit.compartments[i], unit.tube_passes[i], grid.first[i]
        drains = len(unit.drains) and unit.drains[i]
        branches, in_pass = unit.branches[i], bands // unit.shell_passes[i]
        run, whole = count // branches, 2 * unit.end_spacing[i] + (count - 2) * unit.spacing[i] + unit.bend_length[i]
        for row in range(unit.first_row[i] + unit.row_count[i] - 1, unit.first_row[i] - 1, -1):
            edges[unit.row_band[row]] = row
        edges[bands] = unit.first_row[i] + unit.row_count[i]
        for shell in range(unit.shells[i] - 1, -1, -1):
            for tube_pass in range(bands):
                band = tube_pass
                if unit.u_tube[i] and in_pass == bands:  # the legs of a bend lie in mirrored bands
                    band = tube_pass // 2 if tube_pass % 4 in (0, 3) else bands - 1 - tube_pass // 2
                if unit.enters_opposite[i]:
                    band = bands - 1 - band
                from_far = unit.enters_far[i] == (tube_pass % 2 == 0)
                shell_pass, own = divmod(band, in_pass)
                start = grid.first[i] + (shell * bands + shell_pass * in_pass) * count
                passes.compartments[number], passes.branches[number] = count, branches
                passes.rows[number] = edges[band + 1] - edges[band]
                for place in range(count):
                    compartment = count - 1 - place if from_far else place
                    branch, along = divmod(compartment, run) if branches > 1 else (0, compartment)
                    if shell_pass or (branches > 1 and branch == 0):  # the stream runs towards the near end
                        along = run - 1 - along
                    back = (min(along, run - 1 - along) if drains else along) % 2 == 1  # every second compartment
                    within = in_pass - 1 - own if back else own
                    zone = unsigned(start + (branch * run + along) * in_pass + within)
                    if place == 0:
                        passes.direction[number] = -1 if back else 1
                        passes.entry_row[number] = edges[band + 1] - 1 if back else edges[band]
                    length = unit.end_spacing[i] if place == 0 or place == count - 1 else unit.spacing[i]
                    if compartment == (0 if unit.enters_far[i] else count - 1):
                        length += unit.bend_length[i]
                    grid.path[step], step = zone, step + 1
                    grid.tubes[zone], grid.length[zone] = unit.band_tubes[i, band], length
                    grid.area[zone] = unit.perimeter[i] * unit.trains[i] * length * unit.band_tubes[i, band]
                    grid.at_end[zone], grid.opens_pass[zone] = along == 0 or along == run - 1, place == 0
                    grid.backward[zone] = back
                    if branches > 1:
                        grid.share[zone] = 1 / branches if unit.even_branches[i] else length / whole
                        if along == 0 and within == 0:
                            grid.opens_branch[zone] = NEXT_BRANCH if branch else NEXT_SHELL
                number += 1


@compiled
def _add_up(first: Array, values: Array, weights: Array | None, sums: Array) -> None:
    for i in range(len(sums)):
        total = 0.0
        for z in range(unsigned(first[i]), unsigned(first[i + 1])):
            total += values[z] if weights is None else values[z] * weights[z]
        sums[i] = total


def totals(first: Array, values: Array, weights: Array | None = None) -> Array:
    """The sum over each design's zones, in double precision."""
    sums = np.empty(len(first) - 1)
    _add_up(first, values, weights, sums)
    return sums


def build_grid(plumbing: Plumbing) -> Grid:
    first = np.concatenate([[0], np.cumsum(plumbing.zone_counts)])
    (area, length, tubes), (at_end, opens_pass, backward) = np.empty((3, first[-1])), np.empty((3, first[-1]), bool)
    divided = first[-1] * (plumbing.branches > 1).any()
    table = np.empty((len(Passes._fields), (plumbing.shells * plumbing.tube_passes).sum()), np.int64)
    grid = Grid(
        first=first,
        shape=plumbing.shape,
        path=np.empty(first[-1], np.int64),
        area=area,
        length=length,
        tubes=tubes,
        at_end=at_end,
        backward=backward,
        share=np.ones(divided),
        opens_branch=np.zeros(divided, np.int8),
        opens_pass=opens_pass,
        passes=Passes(*table),
        row_tubes=plumbing.row_tubes,
    )
    _route_tube_stream(plumbing, grid, np.empty(MOST_PASSES + 1, np.int64))
    return grid
