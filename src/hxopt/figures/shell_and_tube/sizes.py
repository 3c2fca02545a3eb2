"""Sizes in the words of the trade: fractions of an inch, feet, wire gauges and pipe."""

import math
from dataclasses import dataclass
from fractions import Fraction

from hxopt.evaluation.rating import Rating
from hxopt.exchangers.standards import nearest_standard, neck_pipe, nominal_size, shell_pipes, size_name
from hxopt.figures.display import Display
from hxopt.figures.shell_and_tube.fittings import parts_of
from hxopt.units import kinds as k
from hxopt.units.convert import gauge_thickness

BAFFLE_NAMES = {"single": "single-segmental", "double": "double-segmental", "ntiw": "no tubes in window"}
_SAME = 0.03e-3  # by which a size in millimetres may miss the inch size that it stands for


def _inches(thirty_seconds: int) -> str:
    whole, part = divmod(thirty_seconds, 32)
    return " ".join(str(x) for x in (whole, Fraction(part, 32), "in") if x)


@dataclass(frozen=True)
class Sizes:
    rating: Rating
    display: Display

    def short(self, length: float | str) -> str:
        """A thickness, a diameter or a spacing, or the quantity of this name."""
        metres = self.rating[length] if isinstance(length, str) else length
        steps = round(32 * metres / k.INCH) if math.isfinite(metres) else 0
        usual = steps and (steps < 64 or steps % 2 == 0)
        if self.display.system == "us" and usual and abs(steps * k.INCH / 32 - metres) < _SAME:
            return _inches(steps)
        return self._decimal(metres)

    def fine(self, length: float | str) -> str:
        """A bore or a clearance, of which hundredths of a millimetre mean nothing."""
        metres = self.rating[length] if isinstance(length, str) else length
        return self.short(metres if self.display.system == "us" else round(metres, 4))

    def _decimal(self, metres: float) -> str:
        """No finer than a thousandth of an inch."""
        return self.display.text(
            k.LENGTH, round(metres / k.INCH, 3) * k.INCH if self.display.system == "us" else metres
        )

    def long(self, metres: float) -> str:
        """A length that is set out with a tape: to a millimetre, or to a sixteenth of an inch."""
        if self.display.system != "us":
            return self.display.text(k.LENGTH, round(metres, 3), more_digits=2)
        feet, rest = divmod(2 * round(16 * abs(metres) / k.INCH), 12 * 32)
        parts = [f"{feet} ft"] * (feet > 0) + ["0"] * (feet > 0 and 0 < rest < 32) + [_inches(rest)] * (rest > 0)
        return "-" * bool(metres < 0) + " ".join(parts) if parts else "0 in"

    def fins(self) -> str:
        count = round(self.rating["fin_density"] * k.INCH)
        return f"{count} per inch, {self.fine('fin_height')} high, {self.fine('fin_thickness')} thick"

    def tube_wall(self) -> str:
        wall = self.rating["tube_wall"]
        gauge = min(range(1, 37), key=lambda gauge: abs(gauge_thickness(gauge) - wall))
        words, exact = self._decimal(wall), abs(gauge_thickness(gauge) - wall) < _SAME / 3
        return f"{words} ({'near ' * (not exact)}{gauge} BWG)" if self.display.system == "us" else words

    @property
    def _system(self) -> str:
        return "us" if "us" in (self.display.system, self.rating.case.construction.sizes) else ""

    def flange_class(self, side: str) -> str:
        found = getattr(parts_of(self.rating), f"{side}_flange_class")
        return f"class {found:g}" if math.isfinite(found) else "special flange"

    def neck(self, side: str, bore: float) -> str:
        """A pipe with its schedule, or else a forged or rolled neck with the wall that it needs."""
        wall = float(getattr(parts_of(self.rating), f"{side}_necks").wall(bore))
        if pipe := neck_pipe(bore, wall):
            return size_name(pipe.nps, self._system) + f" sch. {pipe.schedule}" * (pipe.schedule != "STD")
        size = nominal_size(bore, self._system)
        return f"{size}, wall {self.short(math.ceil(wall * 1e3) / 1e3)}" if wall > nearest_standard(bore).wall else size

    def nozzle(self, side: str, bore: float) -> str:
        return f"{self.neck(side, bore) if math.isfinite(bore) else 'size by vendor'}, {self.flange_class(side)}"

    def vent(self) -> str:
        """TEMA's least vent or drain."""
        return "NPS 3/4" if self._system else "DN 20"

    def shell_wall(self) -> str:
        wall, place = self.short("shell_thickness"), int(parts_of(self.rating).shell_pipe)
        if place < 0:
            return wall
        pipe = shell_pipes().all[place]
        return f"{wall} ({size_name(pipe.nps, self._system)}, sch. {pipe.schedule})"

    def tubes(self) -> str:
        holes = self.rating["tube_count"]
        return f"{holes // 2} U-tubes ({holes} holes)" if self.rating["bundle"] == "u-tube" else f"{holes} tubes"

    def arrangement(self) -> str:
        return f"{self.rating['parallel']} parallel × {self.rating['shells']} series"
