"""Where the plates, passes and nozzles of one shell are, for every picture and the datasheet.

Lengths are in metres. They run along the tubes from the near end, as the temperature field's do, and upwards from the
axis, with the shell's inlet on top. The drawings turn a unit that stands `upside_down`.
"""

from itertools import pairwise
from typing import Literal, NamedTuple, cast

import numpy as np

from hxopt.evaluation.rating import Rating
from hxopt.exchangers.shell_and_tube.geometry.upright import inlet_on_top
from hxopt.exchangers.shell_and_tube.mechanical.thickness import PressureParts
from hxopt.figures.shell_and_tube.design import design_of

TOP, BOTTOM = 1, -1
_BLOWDOWN = 0.05248  # the bore of DN 50


class Plate(NamedTuple):
    """A baffle or a support plate, where a vertical cut through the axis meets it."""

    along: float
    bottom: float
    top: float
    kind: Literal["baffle", "support"]


class Band(NamedTuple):
    """The rows of one tube pass."""

    number: int
    top: float
    bottom: float


class ShellNozzle(NamedTuple):
    along: float
    side: int
    bore: float
    inward: bool


def parts_of(rating: Rating) -> PressureParts:
    return cast(PressureParts, design_of(rating).figures.construction)


def bands(rating: Rating) -> list[Band]:
    """From the top down."""
    numbers, heights = rating.field.row_pass, -rating.field.row_positions
    return [Band(int(n), heights[numbers == n].max(), heights[numbers == n].min()) for n in dict.fromkeys(numbers)]


def lanes(rating: Rating) -> list[tuple[float, Band, Band]]:
    """The height of each lane between passes, with the passes above and below it."""
    found = bands(rating)
    return [((upper.bottom + lower.top) / 2, upper, lower) for upper, lower in pairwise(found)]


def has_long_baffle(rating: Rating) -> bool:
    return bool(design_of(rating).unit.shell_passes[0] > 1)


def crosses_sideways(rating: Rating) -> bool:
    """Windows are at the sides above and below a long baffle, and where a liquid must drain or a vapour rise.

    Empty windows stay above and below, since the stream enters through one.
    """
    design = design_of(rating)
    return has_long_baffle(rating) or bool(design.service.shell.changes_phase and design.unit.window_tubes[0])


def needs_notches(rating: Rating) -> bool:
    design = design_of(rating)
    return bool(design.service.shell.changes_phase and design.unit.baffled[0]) and not crosses_sideways(rating)


def upside_down(rating: Rating) -> bool:
    """Whether the shell's inlet is at the bottom as installed."""
    design = design_of(rating)
    return not inlet_on_top(design.unit, design.service)[0]


def long_baffle(rating: Rating) -> tuple[float, float]:
    """Its height and its length: it leaves the stream one end space, or half a bore, to turn in."""
    found, opening = lanes(rating), min(rating["end_spacing"], rating["shell_diameter"] / 2)
    return found[len(found) // 2][0], rating["tube_length"] - opening


def plates(rating: Rating) -> list[Plate]:
    unit, count, wall = design_of(rating).unit, rating["baffle_count"], rating["shell_diameter"] / 2
    outer, inner = float(unit.windows.outer_tip[0]), float(unit.windows.inner_tip[0])
    end, spacing, length = rating["end_spacing"], rating["baffle_spacing"], rating["tube_length"]
    places = [end + number * spacing for number in range(count)]
    if not unit.baffled[0]:
        reach = min(float(unit.outer_row[0]) + rating["tube_pitch"], wall)
        return [Plate(x, -reach, reach, "support") for x in places]

    found = []
    for number, x in enumerate(places):
        passed = abs(number - count // 2) - 1 if unit.outlets[0] > 1 else number  # baffles since the inlet
        if passed < 0:  # a divided stream's plate under the inlet
            found.append(Plate(x, -wall, min(float(unit.outer_row[0]) + rating["tube_pitch"] / 2, wall), "support"))
        elif crosses_sideways(rating):
            found.append(Plate(x, -wall, wall, "baffle"))
        elif inner:
            spans = [(-outer, outer)] if passed % 2 else [(-wall, -inner), (inner, wall)]
            found += [Plate(x, bottom, top, "baffle") for bottom, top in spans]
        else:
            found.append(Plate(x, -wall, outer, "baffle") if passed % 2 else Plate(x, -outer, wall, "baffle"))
    at_ends = int(unit.end_supports[0])
    counts = [at_ends, *[rating["supports"]] * (count - 1), at_ends]
    for start, stop, between in zip([0, *places], [*places, length], counts, strict=True):
        found += [Plate(x, -outer, outer, "support") for x in np.linspace(start, stop, between + 2)[1:-1].tolist()]
    return found


def has_weir(rating: Rating) -> bool:
    """Only liquid that is left over spills, and only behind a bundle that ends inside the kettle."""
    return rating["bundle"] != "fixed" and design_of(rating).point.shell_side.outlet_quality != 1


def kettle_drain(rating: Rating) -> tuple[str, float]:
    """What a kettle's lower outlet is for, and its bore."""
    feed = rating["shell_inlet_nozzle"]
    if design_of(rating).point.shell_side.outlet_quality == 1:
        return "blowdown", min(feed, _BLOWDOWN)
    return "liquid outlet", feed


def shell_nozzles(rating: Rating) -> list[ShellNozzle]:
    """The inlets, and then the outlets. Each end's is in the middle of its end space."""
    unit, length, near = design_of(rating).unit, rating["tube_length"], rating["end_spacing"] / 2
    inlet, outlet = rating["shell_inlet_nozzle"], rating["shell_outlet_nozzle"]
    crossings = (rating["baffle_count"] + 1) // int(unit.branches[0])
    side = BOTTOM if crossings % 2 or crosses_sideways(rating) or needs_notches(rating) else TOP
    if not unit.baffled[0]:
        count = rating["shell_inlets"]
        starts, ends = [length * ((n + 0.5) / count) for n in range(count)], [length / 2]
        if unit.kettle[0]:  # a feed must not point at a support plate
            spaces = [sum(x) / 2 for x in pairwise([0, *(plate.along for plate in plates(rating)), length])]
            places = [min(spaces, key=lambda middle: abs(middle - x)) for x in starts]
            starts, ends = places if len(set(places)) == count else starts, starts
    elif unit.outlets[0] > 1:
        starts, ends = [length / 2], [near, length - near]
    else:
        starts, ends = [near], [near if has_long_baffle(rating) else length - near]
    return [ShellNozzle(x, TOP, inlet, True) for x in starts] + [ShellNozzle(x, side, outlet, False) for x in ends]
