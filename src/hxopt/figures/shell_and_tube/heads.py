"""The shell and its heads in section, by TEMA's letters. Lengths are in millimetres from the front tube sheet's back.

Walls, tube sheets, flanges and channels have the design's sizes. Dishes and the floating head are in usual proportions.
"""

import math
from typing import NamedTuple

import numpy as np

from hxopt.evaluation.rating import Rating
from hxopt.exchangers.shell_and_tube.mechanical.flanges import HUB_TAPER, SPLIT_RING
from hxopt.exchangers.shell_and_tube.mechanical.kettle import cone_length
from hxopt.exchangers.shell_and_tube.mechanical.thickness import CLOSURE_LENGTH, CLOSURE_WALL
from hxopt.figures.shapes import View
from hxopt.figures.shell_and_tube import fittings
from hxopt.figures.shell_and_tube.design import design_of
from hxopt.figures.shell_and_tube.fittings import BOTTOM, TOP

_GASKET = 3.0
_HALF_TURN = np.linspace(-math.pi / 2, math.pi / 2, 25)


class Head(NamedTuple):
    barrel: tuple[float, float]  # the part that is free for nozzles
    end: float
    radius: float  # of its largest flange


class Section:
    def __init__(self, view: View, rating: Rating) -> None:
        self.view, self.rating, self.length = view, rating, 1e3 * rating["tube_length"]
        self.bore, self.wall = 500 * rating["shell_diameter"], 1e3 * rating["shell_thickness"]
        self.sheet, self.flange = 1e3 * rating["tube_sheet_thickness"], 1e3 * rating["flange_thickness"]
        self.channel_wall = 1e3 * rating["channel_thickness"]
        self.outside = self.bore + self.wall
        self.rim = max(self.outside, self.bore + self.channel_wall / 2) + 500 * rating["flange_rim"]
        built = fittings.parts_of(rating)
        self.hub, self.hub_wall = 1e3 * float(built.hub_length), 1e3 * float(built.hub_wall)
        self.well = 1e3 * float(np.nan_to_num(rating["hotwell_depth"]))
        self.fixed = rating["bundle"] == "fixed"
        unit = design_of(rating).unit
        self.kettle, self.body = bool(unit.kettle[0]), 500 * float(unit.body_diameter[0])
        self.top = 2 * self.body - self.bore + self.wall  # a kettle's shell is level with its port below

    def ring(self, start: float, stop: float, inner: float, outer: float) -> None:
        for side in (1, -1):
            self.view.rectangle("METAL", start, stop, side * inner, side * outer)

    def girth_flange(self, face: float, way: int, bore: float, wall: float, rim: float) -> None:
        """With its back, and any hub, towards `way`."""
        back = face + way * self.flange
        self.ring(face, back, bore + wall, rim)
        hub = (back, bore + wall), (back, bore + HUB_TAPER * self.hub_wall), (back + way * self.hub, bore + wall)
        for side in (1, -1) if self.hub else ():
            self.view.line("METAL", *((x, side * y) for x, y in (*hub, hub[0])))

    def disc(self, start: float, stop: float, radius: float) -> None:
        self.view.rectangle("METAL", start, stop, -radius, radius)

    def dish(self, start: float, way: int, radius: float, wall: float, depth: float = 0.5, axis: float = 0.0) -> float:
        """Half an ellipse, `depth` radii deep; where it ends."""
        inner, outer = (
            [
                (start + way * (depth * radius + more) * math.cos(a), axis + (radius + more) * math.sin(a))
                for a in _HALF_TURN
            ]
            for more in (0, wall)
        )
        self.view.line("METAL", *inner, *outer[::-1], inner[0])
        return start + way * (depth * radius + wall)

    def partitions(self, start: float, front: bool, stop: float, depth: float = 0.0, radius: float = 1.0) -> None:
        """In every lane but those across which the stream turns in this head. They reach into a dish of `depth`."""
        for height, upper, lower in fittings.lanes(self.rating):
            turns = abs(upper.number - lower.number) == 1 and min(upper.number, lower.number) % 2 != front
            if not turns:
                y = 1e3 * height
                self.view.line("PASS_LANES", (start, y), (stop + depth * math.sqrt(max(1 - (y / radius) ** 2, 0)), y))

    def stationary_head(self, face: float, way: int, bonnet: bool) -> Head:
        """A tube sheet whose shell side is at `face`, and a channel (A, L) or a bonnet (B, M) beyond it."""
        wall, rim, front = self.channel_wall, self.rim, way < 0
        # A fixed tube sheet is its own flange; a removable bundle's is clamped between two.
        self.disc(face, face + way * self.sheet, rim if self.fixed else (self.outside + rim) / 2)
        if not self.fixed:
            self.girth_flange(face + _GASKET, 1, self.bore, self.wall, rim)
        start = face + way * (self.sheet + _GASKET)
        joint = self.flange + self.hub
        free = start + way * joint, start + way * (joint + 1e3 * self.rating["channel_length"])
        stop = free[1] + way * joint * (not bonnet)
        self.ring(start, stop, self.bore, self.bore + wall)
        self.girth_flange(start, way, self.bore, wall, rim)
        self.partitions(start, front, stop, way * bonnet * self.bore / 2, self.bore)
        for side in (TOP, BOTTOM) if self.rating["lining_thickness"] else ():  # too thin to draw to scale
            self.view.line("BUNDLE_LIMIT", (start, side * 0.93 * self.bore), (stop, side * 0.93 * self.bore))
        if bonnet:
            return Head(free, self.dish(stop, way, self.bore, wall), rim)
        self.girth_flange(stop, -way, self.bore, wall, rim)
        end = stop + way * (_GASKET + 1e3 * self.rating["cover_thickness"])
        self.disc(stop + way * _GASKET, end, rim)
        return Head(free, end, rim)

    def welded_head(self, face: float, way: int) -> Head:
        """D or N: the channel is one with its tube sheet, and a ring in its forged end holds the cover."""
        wall, cover, back = self.channel_wall, 1e3 * self.rating["cover_thickness"], face + way * self.sheet
        forged, stop = self.bore + CLOSURE_WALL * wall, back + way * 1e3 * self.rating["channel_length"]
        self.disc(face, back, self.bore + wall if self.fixed else max(self.rim, self.bore + wall))
        if not self.fixed:
            self.girth_flange(face + _GASKET, 1, self.bore, self.wall, self.rim)
        self.ring(back, stop, self.bore, self.bore + wall)
        self.partitions(back, way < 0, stop)
        end = stop + way * CLOSURE_LENGTH * cover
        self.ring(stop, end, self.bore, forged)
        self.disc(stop, stop + way * cover, self.bore)
        self.ring(stop + way * cover, stop + way * 1.4 * cover, 0.8 * self.bore, self.bore + wall / 2)
        return Head((back, stop), end, forged if self.fixed else max(forged, self.rim))

    def u_bend_cover(self) -> Head:
        """The shell runs on until its dish clears the outermost bend."""
        stop = self.length + 0.65 * self.bore + 25
        self.ring(self.length, stop, self.bore, self.outside)
        return Head((self.length, stop), self.dish(stop, 1, self.bore, self.wall), self.outside)

    def floating_head(self) -> Head:
        """S: the tube sheet passes through the shell, and a split ring holds its cover, inside a larger shell cover."""
        length, flange, width = self.length, self.flange, self.rim - self.outside
        tubes, sheet = 500 * self.rating["bundle_diameter"], self.bore - 500 * self.rating["baffle_clearance"]
        inner_rim, lid = sheet + 0.8 * width, length + self.sheet + _GASKET
        self.disc(length, length + self.sheet, sheet)
        self.ring(length - SPLIT_RING * flange, length, tubes, inner_rim)
        self.ring(lid, lid + flange, tubes, inner_rim)
        crown = self.dish(lid + flange, 1, tubes, self.channel_wall, 0.3)
        self.partitions(lid, False, lid + flange, 0.3 * tubes, tubes)

        if self.kettle:
            return Head((crown, crown), crown, inner_rim)
        bore, joint = inner_rim + 10, self.shell_end
        rim, stop = (
            bore + self.wall + width,
            max(lid + flange + 40, joint + _GASKET + flange + self.hub, crown + 40 - bore / 2),
        )
        self.girth_flange(joint, -1, self.bore, self.wall, rim)
        self.girth_flange(joint + _GASKET, 1, bore, self.wall, rim)
        self.ring(joint + _GASKET, stop, bore, bore + self.wall)
        return Head((crown, stop), self.dish(stop, 1, bore, self.wall), rim)

    @property
    def shell_end(self) -> float:
        return self.length - (SPLIT_RING * self.flange + 10) * (self.rating["bundle"] == "floating")

    @property
    def clear(self) -> tuple[float, float]:
        """The stretch of the shell that no flange covers."""
        behind = (self.flange + self.hub) * (self.rating["bundle"] == "floating")
        return (self.flange + self.hub + _GASKET) * (not self.fixed), self.shell_end - behind

    def shell(self, joint: float | None, joint_size: float) -> None:
        """With one convolution of an expansion joint at `joint`."""
        if joint is None:
            return self.ring(0, self.shell_end, self.bore, self.outside)
        half = max(joint_size / 3, 2 * self.wall)
        self.ring(0, joint - half + self.wall, self.bore, self.outside)
        self.ring(joint + half - self.wall, self.length, self.bore, self.outside)
        for side in (1, -1):
            outer, inner = (
                [(joint - r, side * self.outside)]
                + [
                    (joint + r * math.sin(a), side * (self.outside + joint_size - half + r * math.cos(a)))
                    for a in _HALF_TURN
                ]
                + [(joint + r, side * self.outside)]
                for r in (half, half - self.wall)
            )
            self.view.line("METAL", *outer, *inner[::-1], outer[0])

    @property
    def kettle_end(self) -> float:
        """Where its dish begins."""
        return self.length + self.bore * (2 + (self.rating["bundle"] == "u-tube"))

    @property
    def kettle_roof(self) -> tuple[float, float]:
        """Where the top of a kettle is level."""
        start = self.clear[0] + 40 + float(cone_length(2 * self.bore, 2 * self.body, self.length))
        return start, self.length - start if self.fixed else self.kettle_end

    def kettle_shell(self, weir: float) -> None:
        """An eccentric cone at each fixed end. Behind any other, the liquid spills over a weir at this place."""
        view, bore, wall, start = self.view, self.bore, self.wall, self.clear[0] + 40
        cone, roof = self.kettle_roof[0] - start, self.top - wall
        stop = self.length if self.fixed else self.kettle_end
        rear = [(stop - start - cone, roof), (stop - start, bore), (stop, bore)] if self.fixed else [(stop, roof)]
        inner = [(0.0, bore), (start, bore), (start + cone, roof), *rear]
        view.line("METAL", *inner, *((x, y + wall) for x, y in inner[::-1]), inner[0])
        view.rectangle("METAL", 0, stop, -bore, -self.outside)
        level = 1e3 * float(design_of(self.rating).unit.pool_depth[0]) - bore
        first = start + cone * (level - bore) / (roof - bore)
        spills = fittings.has_weir(self.rating)
        view.line("BUNDLE_LIMIT", (first, level), (weir if spills else stop - first * self.fixed, level))
        view.text(start + cone + view.em, level + 0.7 * view.em, "liquid level", "start")
        if not self.fixed:
            self.dish(stop, 1, self.body, wall, axis=self.body - bore)
        if spills:
            view.line("BAFFLES", (weir, -bore), (weir, level))

    def hotwell(self, x: float, root: float) -> None:
        """Under the shell, from the height `root`."""
        radius, floor = 500 * self.rating["hotwell_diameter"], -self.outside - self.well
        inner = [
            (x - radius, root),
            (x - radius, floor + self.wall),
            (x + radius, floor + self.wall),
            (x + radius, root),
        ]
        reach = radius + self.wall
        self.view.line(
            "METAL", *inner, (x + reach, root), (x + reach, floor), (x - reach, floor), (x - reach, root), inner[0]
        )

    def heads(self) -> tuple[Head, Head]:
        front, _, rear = self.rating["tema_type"]
        first = self.welded_head(0, -1) if front == "D" else self.stationary_head(0, -1, front == "B")
        if rear == "N":
            return first, self.welded_head(self.length, 1)
        if self.fixed:
            return first, self.stationary_head(self.length, 1, rear == "M")
        if self.kettle:
            inside = self.floating_head().end if rear == "T" else self.length + self.bore
            return first, Head((inside, self.kettle_end), self.kettle_end + self.body / 2 + self.wall, self.outside)
        return first, self.u_bend_cover() if rear == "U" else self.floating_head()

    def bundle(self) -> None:
        """Some of the tubes of each pass, their bends, and the plates that hold them."""
        view, rating, length = self.view, self.rating, self.length
        heights, numbers = -1e3 * rating.field.row_positions, rating.field.row_pass
        bent, shown = rating["bundle"] == "u-tube", max(2, 12 // rating["tube_passes"])
        rows = {n: heights[numbers == n] for n in range(1, rating["tube_passes"] + 1)}
        rows = {n: np.linspace(own.max(), own.min(), min(shown, len(own))) for n, own in rows.items()}
        for y in np.concatenate(list(rows.values())).tolist():
            view.line("TUBES", (0, y), (length, y))
        for n in range(1, len(rows), 2) if bent else ():
            for one, other in zip(rows[n], rows[n + 1][::-1], strict=False):
                middle, radius = (one + other) / 2, abs(one - other) / 2
                view.line(
                    "TUBES", *((length + radius * math.cos(a), middle + radius * math.sin(a)) for a in _HALF_TURN)
                )
        reach, pieces = 1e3 * float(design_of(rating).unit.outer_row[0]), rating["bend_supports"]
        if pieces:  # the first holds both legs where the bend begins, and the others divide its arc
            view.line("SUPPORTS", (length, -reach), (length, reach))
        for angle in np.linspace(0, math.pi, pieces + 1)[1:-1]:
            view.line("SUPPORTS", (length, 0), (length + reach * math.sin(angle), reach * math.cos(angle)))
        for plate in fittings.plates(rating):
            x = from_front(rating, plate.along)
            view.line(
                "BAFFLES" if plate.kind == "baffle" else "SUPPORTS", (x, 1e3 * plate.bottom), (x, 1e3 * plate.top)
            )
        if fittings.has_long_baffle(rating):
            y, reach = (1e3 * x for x in fittings.long_baffle(rating))
            view.line("BAFFLES", (0, y), (reach, y))


def from_front(rating: Rating, along: float) -> float:
    """In millimetres, a place that is given from the near end."""
    return float(1e3 * (rating["tube_length"] - along if design_of(rating).unit.enters_far[0] else along))
