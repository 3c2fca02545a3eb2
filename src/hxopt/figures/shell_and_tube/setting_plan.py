"""The setting plan of one shell, to scale: a section with the front head on the left, and a view of that head."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hxopt.evaluation.rating import Rating
from hxopt.exchangers.shell_and_tube.mechanical.nozzles import PLATE_THICKNESS, PLATE_WIDTH
from hxopt.figures.display import Display, counted
from hxopt.figures.pages import PLAN_EMS
from hxopt.figures.shapes import View
from hxopt.figures.shell_and_tube import fittings
from hxopt.figures.shell_and_tube.design import design_of
from hxopt.figures.shell_and_tube.fittings import BOTTOM, TOP
from hxopt.figures.shell_and_tube.heads import Section, from_front
from hxopt.figures.shell_and_tube.sizes import Sizes

_MARGIN_EMS, _TALLEST_EMS = 17.0, 30.0  # the width that is not to scale, and the unit's greatest height
_FLANGE_GROWTH = 0.16  # of its diameter, as a power of its class
SIDEWAYS, AXIAL = 0, 2


class Nozzle(NamedTuple):
    mark: str
    stream: str  # "shell" or "tube"
    inward: bool
    x: float
    facing: int
    bore: float  # m; NaN if the case does not give the flow
    y: float = 0.0  # of one that faces sideways

    @property
    def service(self) -> str:
        return f"{self.stream} {'inlet' if self.inward else 'outlet'}"


def _up_to(length: float, step: float) -> float:
    return math.ceil(length / step) * step


class SettingPlan:
    """Lengths are in millimetres."""

    def __init__(self, rating: Rating, display: Display, ems: float = PLAN_EMS) -> None:
        """`ems` is the view's width in text heights."""
        self.rating, self.sizes, self.view = rating, Sizes(rating, display), View(1.0, (0, 0, 1, 1))
        self.body = body = Section(self.view, rating)
        self.front, self.rear = body.heads()
        self.step = 25.4 if display.system == "us" else 10.0  # to which free dimensions are rounded
        self.turn = -1 if fittings.upside_down(rating) else 1
        self.weir = self.rear.barrel[0] + 50
        self.nozzles = [
            nozzle
            if nozzle.facing == AXIAL
            else nozzle._replace(facing=self.turn * nozzle.facing, y=self.turn * nozzle.y)
            for nozzle in (*self._shell_nozzles(), *self._tube_nozzles())
        ]
        self.rim = max(self.front.radius, self.rear.radius)
        neck = 100 + 0.6 * max(map(self._radius, self.nozzles))
        self.face = _up_to(max(body.outside + neck, self.rim + 0.6 * neck), self.step)  # of the nozzles, from the axis
        self.top = _up_to(body.top + neck, self.step) if body.kettle else self.face  # of the shell's upper nozzles
        self.well_face = _up_to(body.outside + body.well + 150, self.step) * bool(body.well)
        self.base = _up_to(max(self.face, self.well_face) + 30 + 0.1 * body.bore, self.step)
        self.end = self.rear.end + (self.face - body.outside) * any(x.facing == AXIAL for x in self.nozzles)
        self.saddle_width = float(np.clip(0.3 * body.bore, 80, 300))
        self.saddles = [self._free_place(share, self.saddle_width / 2, [BOTTOM]) for share in (0.2, 0.8)]
        outlets = [n for n in self.nozzles if n.stream == "shell" and not n.inward]
        vents = list(map(self._vent, outlets)) if design_of(rating).unit.condensing[0] else []
        self.vents = [x._replace(mark=f"V{n}") for n, x in enumerate(vents, 1)] if len(vents) > 1 else vents
        wide = self.end - self.front.end + 2 * max(self.face, body.body)
        self.view.em = em = max(wide / (ems - _MARGIN_EMS), (self.top + self.base) / _TALLEST_EMS)
        left = self.front.end - (ems * em - wide - (_MARGIN_EMS - 4) * em) / 2
        self.view.box = (left, -self.base - 13.5 * em, ems * em, self.base + self.top + 19 * em)
        self._draw()

    def _radius(self, nozzle: Nozzle) -> float:
        return 500 * nozzle.bore if math.isfinite(nozzle.bore) else 0.2 * self.body.bore

    def _flange_radius(self, nozzle: Nozzle) -> float:
        rated = getattr(fittings.parts_of(self.rating), f"{nozzle.stream}_flange_class")
        return float((1.2 * self._radius(nozzle) + 45) * (np.nan_to_num(rated, nan=2500) / 150) ** _FLANGE_GROWTH)

    def _shell_nozzles(self) -> list[Nozzle]:
        found, (start, stop) = [], self.body.clear
        for number, (along, side, bore, inward) in enumerate(fittings.shell_nozzles(self.rating), 1):
            nozzle = Nozzle(f"S{number}", "shell", inward, from_front(self.rating, along), side, bore)
            room = min(self._radius(nozzle) + self.body.wall + 25, (stop - start) / 2)
            last = stop if self.rating["bundle"] == "u-tube" else stop - room
            x = nozzle.x if along == self.rating["tube_length"] / 2 else min(max(nozzle.x, start + room), last)
            found.append(nozzle._replace(x=x))
        if self.body.kettle and (count := self.rating["shell_inlets"]) > 1:  # the vapour outlets keep off the cones
            places = np.linspace(*self.body.kettle_roof, 2 * count + 1)[1::2].tolist()
            found[count:] = [nozzle._replace(x=x) for nozzle, x in zip(found[count:], places, strict=True)]
        if self.body.kettle:
            feeds, places = np.array([[n.x] for n in found if n.inward]), np.linspace(0.9, 0.1, 33) * self.body.length
            plates = np.array([[from_front(self.rating, x.along)] for x in fittings.plates(self.rating)])
            clear = np.abs(places - plates).min(axis=0) > 2 * self._radius(found[0])
            far_from_feeds = float(places[(np.abs(places - feeds).min(axis=0) * clear).argmax()])
            x = (self.weir + self.body.kettle_end) / 2 if fittings.has_weir(self.rating) else far_from_feeds
            bore = fittings.kettle_drain(self.rating)[1]
            found.append(found[0]._replace(mark=f"S{len(found) + 1}", inward=False, x=x, bore=bore))
        return found

    def _tube_nozzles(self) -> list[Nozzle]:
        rating, bands, x = self.rating, fittings.bands(self.rating), sum(self.front.barrel) / 2
        side = BOTTOM if design_of(rating).unit.enters_opposite[0] else TOP
        inlet = Nozzle("T1", "tube", True, x, side, rating["tube_inlet_nozzle"])
        outlet = Nozzle("T2", "tube", False, x, -side, rating["tube_outlet_nozzle"])
        last = max(bands)
        if len(bands) == 1:  # through a floating head, the stream leaves along the axis
            at_rear = (sum(self.rear.barrel) / 2, -side) if self.body.fixed else (self.rear.end, AXIAL)
            outlet = outlet._replace(x=at_rear[0], facing=at_rear[1])
        elif last not in (bands[0], bands[-1]):
            outlet = outlet._replace(facing=SIDEWAYS, y=500 * (last.top + last.bottom))
        return [inlet, outlet]

    def _vent(self, outlet: Nozzle) -> Nozzle:
        """Gases gather where the vapour's path ends: over a baffled shell's outlet, and low in an X shell's side."""
        body = self.body
        if design_of(self.rating).unit.baffled[0] and not fittings.has_long_baffle(self.rating):
            return Nozzle("V", "shell", False, self._free_place(outlet.x / body.length, 40, [TOP]), TOP, math.nan)
        plates = [(from_front(self.rating, plate.along), 0) for plate in fittings.plates(self.rating)]
        x = self._free_place(0.1 if outlet.x <= body.length / 2 else 0.9, 40, [], plates)
        return Nozzle("V", "shell", False, x, SIDEWAYS, math.nan, -0.6 * body.bore)

    def _in_hotwell(self, nozzle: Nozzle) -> bool:
        return bool(self.body.well) and (nozzle.stream, nozzle.facing) == ("shell", BOTTOM)

    def _free_place(
        self, share: float, half: float, sides: list[int], also: Sequence[tuple[float, float]] = ()
    ) -> float:
        """The place on the shell nearest to this share of its length that is clear of these sides' nozzles.

        `also` has the middles and half widths of other things to keep clear of.
        """
        start, stop = self.body.clear
        length = self.body.length
        if self.body.kettle and not self.body.fixed:
            length = stop = self.body.kettle_end
        places = np.arange(0, length + self.step, self.step)
        taken = [(n.x, self._flange_radius(n)) for n in self.nozzles if n.stream == "shell" and n.facing in sides]
        taken += [
            (n.x, 500 * self.rating["hotwell_diameter"])
            for n in self.nozzles
            if self._in_hotwell(n) and sides == [BOTTOM]
        ]
        taken += also
        room = np.min([places - start, stop - places, *(np.abs(places - x) - size for x, size in taken)], axis=0)
        clash = np.maximum(half + 25 - room, 0)
        return float(places[np.argmin(np.abs(places - share * length) + 1e3 * clash)])

    def _face(self, nozzle: Nozzle) -> float:
        if self._in_hotwell(nozzle):
            return self.well_face
        return self.top if (nozzle.stream, nozzle.facing) == ("shell", TOP) else self.face

    def _neck(self, nozzle: Nozzle, x: float, root: float) -> None:
        """On top or below, from the height `root`."""
        side, radius, lip = nozzle.facing, self._radius(nozzle) + 4, self._flange_radius(nozzle)
        under = self._face(nozzle) - min(15 + 0.1 * radius, 60)
        self.view.line(
            "SHELL", *((x + a * radius, side * y) for a, y in ((-1, root), (-1, under), (1, under), (1, root)))
        )
        self.view.rectangle("METAL", x - lip, x + lip, side * under, side * self._face(nozzle))

    def _nozzle(self, nozzle: Nozzle) -> None:
        view, em, body, x = self.view, self.view.em, self.body, nozzle.x
        words, radius = f"{nozzle.mark} {'in' if nozzle.inward else 'out'}", self._radius(nozzle)
        if nozzle.facing == AXIAL:
            lip = self._flange_radius(nozzle)
            view.rectangle("SHELL", self.rear.barrel[0], self.end - 20, -radius, radius)
            view.rectangle("METAL", self.end - 20, self.end, -lip, lip)
            return view.text(self.end, lip + em, words)
        if nozzle.facing == SIDEWAYS:
            view.ring("SHELL", radius, (x, nozzle.y))
            side = -self.nozzles[-2].facing
            view.line("DIMENSIONS", (x, nozzle.y), (x, side * (self.face + 0.6 * em)))
            return view.text(x, side * (self.face + 1.4 * em), words, "end")
        side, face = nozzle.facing, self._face(nozzle)
        shell = body.top if side == TOP else body.outside + body.well
        self._neck(nozzle, x, shell if nozzle.stream == "shell" else body.bore + body.channel_wall)
        ends = (x, side * (face + 2.3 * em)), (x, side * (face + 0.3 * em))
        view.arrow(*(ends if nozzle.inward else ends[::-1]))
        # Labels lean away from the neighbouring nozzle's.
        rightwards = (x < body.length / 2) == (nozzle.stream == "shell")
        lean, anchor = (0.6, "start") if rightwards else (-0.6, "end")
        view.text(x + lean * em, side * max(face + 1.4 * em, (self.base + 0.9 * em) * (side < 0)), words, anchor)

    def _fittings(self) -> None:
        """The hotwell, the vent and the lining, each with its name."""
        view, em, body = self.view, self.view.em, self.body
        for outlet in filter(self._in_hotwell, self.nozzles):
            body.hotwell(outlet.x, -body.outside)
            view.text(
                outlet.x + 500 * self.rating["hotwell_diameter"] + em, -body.outside - body.well / 2, "hotwell", "start"
            )
        for vent in self.vents:
            if vent.facing == TOP:
                view.rectangle("SHELL", vent.x - 15, vent.x + 15, body.outside, self.face - 15)
                view.rectangle("METAL", vent.x - 55, vent.x + 55, self.face - 15, self.face)
                view.text(vent.x, self.face + 1.4 * em, f"{vent.mark} vent")
            else:
                view.ring("SHELL", 30, (vent.x, vent.y))
                view.line("DIMENSIONS", (vent.x, vent.y), (vent.x, -self.base - 1.6 * em))
                view.text(vent.x, -self.base - 2.4 * em, f"{vent.mark} vent")
        if self.rating["lining_thickness"]:
            x, y = self.front.barrel[0], self.top + 3.2 * em
            view.line("DIMENSIONS", (x, 0.93 * body.bore), (x, y), (x - 0.7 * em, y))
            view.text(x - em, y, "lining", "end")

    def _shell(self) -> None:
        view, body, rating = self.view, self.body, self.rating
        joint, size = None, float(np.clip(0.5 * body.bore, 50, 150))
        if rating["expansion_joints"]:
            taken = [(x, self.saddle_width / 2) for x in self.saddles]
            taken += [(from_front(rating, plate.along), 0) for plate in fittings.plates(rating)]
            joint = self._free_place(0.5, size / 3, [TOP, BOTTOM], taken)
            view.text(joint, body.outside + size + 0.9 * view.em, "expansion joint")
        body.bundle()
        unit = design_of(rating).unit
        for inlet in self.nozzles[: rating["shell_inlets"]] if unit.impingement_plate[0] else ():
            half, low = PLATE_WIDTH * self._radius(inlet), 1e3 * (unit.outer_row[0] + rating["tube_diameter"] / 2)
            view.rectangle("IMPINGEMENT", max(inlet.x - half, 0), inlet.x + half, low, low + 1e3 * PLATE_THICKNESS)
        if self.turn < 0:
            view.mirror_lines()
        if body.kettle:
            body.kettle_shell(self.weir)
        else:
            body.shell(joint, size)
        for x in self.saddles:
            half = self.saddle_width / 2
            view.rectangle("SHELL", x - 0.7 * half, x + 0.7 * half, -body.outside, 15 - self.base)
            view.rectangle("METAL", x - half, x + half, 15 - self.base, -self.base)
        view.line("CENTRE", (self.front.end - view.em, 0), (self.end + view.em, 0))

    def _end_view(self) -> None:
        view, em, body, base = self.view, self.view.em, self.body, self.base
        x, barrel = self.end + 4 * em + max(self.face, body.body), body.bore + body.channel_wall
        for radius in {self.front.radius, self.rim}:
            view.ring("SHELL", radius, (x, 0))
        if body.kettle:
            view.ring("SHELL", body.body + body.wall, (x, body.body - body.bore))
            self._neck(next(n for n in self.nozzles if not n.inward), x, body.top)
        if (head := self.rating["tema_type"][0]) != "A":
            view.ring("SHELL", barrel if head == "B" else body.bore, (x, 0))
        circle = barrel + 0.6 * (self.front.radius - barrel)
        bolts = self.rating["bolts"]
        for turn in (np.arange(bolts * (head != "D")) + 0.5) * 2 * math.pi / bolts:  # astride the axes
            view.ring(
                "DIMENSIONS",
                0.18 * (self.front.radius - barrel),
                (x + circle * math.cos(turn), circle * math.sin(turn)),
            )
        for outlet in filter(self._in_hotwell, self.nozzles):
            body.hotwell(x, -math.sqrt(self.rim**2 - (500 * self.rating["hotwell_diameter"]) ** 2))
            self._neck(outlet, x, body.outside + body.well)
        for side in (TOP, BOTTOM):
            if own := [n for n in self.nozzles if n.facing == side and not self._in_hotwell(n)]:
                nozzle = max(own, key=lambda n: (n.stream == "tube", self._radius(n)))
                self._neck(nozzle, x, math.sqrt(max(self.front.radius**2 - self._radius(nozzle) ** 2, 0)))
        for nozzle in (n for n in self.nozzles if n.facing == SIDEWAYS):
            radius, lip, y = self._radius(nozzle), self._flange_radius(nozzle), nozzle.y
            view.rectangle(
                "SHELL", x + 20 - self.face, x - math.sqrt(self.front.radius**2 - y**2), y - radius, y + radius
            )
            view.rectangle("METAL", x - self.face, x + 20 - self.face, y - lip, y + lip)
        foot = 0.87 * body.outside
        for side in (-foot, foot):
            view.line("SHELL", (x + side, -math.sqrt(self.rim**2 - foot**2)), (x + side, 15 - base))
        view.rectangle("METAL", x - foot - 15, x + foot + 15, 15 - base, -base)
        view.line("CENTRE", (x, self.top + em), (x, -base - em))
        edge = x + max(self.rim, body.body * body.kettle) + 1.5 * em
        view.line("CENTRE", (x - self.rim - em, 0), (edge + 0.3 * em, 0))
        for y in (self.top, -base):
            view.line("DIMENSIONS", (x + self.rim / 2, y), (edge + 0.3 * em, y))
            view.arrow((edge, y / 2), (edge, y))
            view.arrow((edge, y / 2), (edge, 0))
            view.text(edge + 0.5 * em, math.copysign(max(abs(y) / 2, 0.7 * em), y), self._long(abs(y)), "start")
        view.text(x, -base - 2.2 * em, f"Ø {self._long(2 * max(self.rim, body.body + body.wall))}")

    def _long(self, millimetres: float) -> str:
        return self.sizes.long(millimetres / 1e3)

    def _dimensions(self) -> None:
        rating, body, em, long = self.rating, self.body, self.view.em, self.sizes.long
        count, end = rating["baffle_count"], 1e3 * rating["end_spacing"]
        baffled, straight = design_of(rating).unit.baffled[0], rating["bundle"] == "u-tube"
        plates = counted(count, "baffle" if baffled else "support") + f" at {long(rating['baffle_spacing'])}" * (
            count > 1
        )
        fixed, sliding = self.saddles
        between = "straight, from the datum" if straight else "between tube sheets"
        rows = (
            (fixed, sliding, -self.base, f"saddles {self._long(sliding - fixed)}"),
            (end, body.length - end, -body.outside, f"{plates}; ends {long(rating['end_spacing'])}"),
            (0, body.length, -self.rim, f"{self._long(body.length)} {between}"),
            (self.front.end, self.end, -self.rim, f"{self._long(self.end - self.front.end)} overall"),
        )
        for tier, (left, right, start, words) in enumerate(rows):
            y = -self.base - (4.2 + 2.7 * tier) * em
            start = max(start, y) if tier != 1 else y + 1.2 * em
            self.view.dimension(left, right, y, start, words)
        top = self.top + 3.6 * em
        self.view.line("CENTRE", (0, self.rim), (0, top))
        self.view.text(0, top + 0.8 * em, "datum")

    def _draw(self) -> None:
        self._shell()
        for nozzle in self.nozzles:
            self._nozzle(nozzle)
        self._fittings()
        self._end_view()
        self._dimensions()

    def schedule(self) -> list[list[str]]:
        """A table of the nozzles and saddles, with its heading."""
        facing = {TOP: "top", BOTTOM: "bottom", SIDEWAYS: "side", AXIAL: "on the axis"}
        rows = [["Mark", "Service", "Size and rating", "Facing", "From datum"]]
        for n in self.nozzles:
            x = self.end if n.facing == AXIAL else n.x
            service = n.service
            if self.body.kettle and n.stream == "shell" and not n.inward:
                service = "vapour outlet" if n.facing == TOP else fittings.kettle_drain(self.rating)[0]
            place = "hotwell" if self._in_hotwell(n) else facing[n.facing]
            rows.append([n.mark, service, self.sizes.nozzle(n.stream, n.bore), place, self._long(x)])
        for vent in self.vents:
            rows.append(
                [vent.mark, "gas vent", self.sizes.nozzle("shell", vent.bore), facing[vent.facing], self._long(vent.x)]
            )
        kinds = zip(("fixed", "sliding"), self.saddles, strict=True)
        return rows + [["", f"{kind} saddle", "", "", self._long(x)] for kind, x in kinds]

    def cautions(self) -> list[str]:
        """What a fabricator must resolve."""
        rating, found = self.rating, []
        baffles = [from_front(rating, x.along) for x in fittings.plates(rating) if x.kind == "baffle"]
        for n, rated in zip(self.nozzles, fittings.shell_nozzles(rating), strict=False):
            reach = (from_front(rating, rated.along), n.x - 500 * n.bore + 1, n.x + 500 * n.bore - 1)
            if any(min(reach) < x < max(reach) for x in baffles):
                found.append(f"The {n.service} does not fit between its baffles and flanges: lengthen that space.")
        last = self.nozzles[-1]
        if last.facing == SIDEWAYS and any(abs(1e3 * y - last.y) < 500 * last.bore for y, *_ in fittings.lanes(rating)):
            found.append("The tube outlet is wider than its pass: the partitions must be set round it.")
        if last.facing == AXIAL:
            found.append("The tube outlet needs a bellows or a gland where it passes through the shell cover.")
        return list(dict.fromkeys(found))

    def pulling_room(self) -> str:
        return self._long(_up_to(self.rear.end + self.body.sheet, self.step))
