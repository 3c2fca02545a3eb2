"""Catalogue sizes. A `tube_length` from a catalogue is the overall length, as tubes are bought."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from hxopt.support.arrays import Array
from hxopt.units.convert import gauge_thickness
from hxopt.units.kinds import INCH

_METRIC_MM = {
    "tube_diameter": (6, 8, 10, 12, 14, 16, 18, 20, 22, 25, 30, 32, 38, 44.5, 51),
    "tube_wall": (0.5, 0.7, 0.8, 1, 1.2, 1.5, 1.6, 2, 2.3, 2.6, 3.2, 3.6, 4),
    "tube_length": (500, 750, 1000, 1500, *range(2000, 6001, 500), *range(7000, 12001, 1000)),
    "shell_diameter": (*range(650, 1000, 50), *range(1000, 2000, 100), *range(2000, 3001, 200)),
    "tube_pitch": (8, 10, 13, 15, 17, 18, 20, 21, 23, 25, 26, 28, 30, 32, 38, 40, 48, 57, 64),
}
_PITCH_RATIOS = {"tema": (1.25, 1.3125, 4 / 3, 1.375, 1.5), "metric": (1.25, 1.3, 1.4, 1.5)}
_TEMA_PITCHES = [x / 32 for x in (10, 12, 16, 20, 21, 25, 26, 28, 30, 32, 34, 36, 40, 42, 44, 50, 60, 80)]  # inches
STANDARD_KEYS = (*_METRIC_MM, "overall_tube_length", "pitch_ratio")
PLATES = {
    "metric": np.r_[2:7, 8:23:2, 25, 28, 30, 32, 35:100:5, 100:1001:10] / 1e3,
    "us": np.r_[1:16, 16:32:2, 32:96:4, 96:641:8] * INCH / 16,
}
CHANNEL_LENGTHS = {"metric": np.r_[100:8001:50] / 1e3, "us": np.r_[4:321:2] * INCH}
WALL_ROUNDING = 0.995  # 14 BWG is 2.108 mm, and meets a rule of 2.11
WIDEST_GAUGE_STEP = 1.41  # from one tube wall that is sold to the next
LARGEST_PIPE = 0.6  # the bore up to which a shell is pipe
_SCHEDULES = ("STD", "XS", "10", "20", "30", "40", "60", "80", "100", "120", "140", "160", "XXS")
_USUAL_WALL = 0.0128  # up to extra-strong pipe
_SAME_BORE = 0.5e-3  # tables in inches and in millimetres differ by nearly this
_SMALL_DN = {0.5: 15, 0.75: 20, 1: 25, 1.25: 32, 1.5: 40, 2: 50, 2.5: 65, 3: 80}


def rounded_up(needed: Array, stock: Array | None) -> Array:
    """The next size in stock; what is needed, if there is none."""
    if stock is None:
        return needed
    return np.maximum(stock[np.minimum(np.searchsorted(stock, needed - 1e-12), len(stock) - 1)], needed)


class Pipe(NamedTuple):
    nps: float
    schedule: str
    bore: float
    wall: float


@cache
def pipes() -> tuple[Pipe, ...]:
    """Steel pipe of ASME B36.10 from ½ inch up, by size and then by wall."""
    from fluids.piping import schedule_lookup

    found: dict[tuple[float, float], Pipe] = {}
    for schedule in _SCHEDULES:
        for size, bore, _, wall in zip(*schedule_lookup[schedule], strict=True):
            if size >= 0.5 and size != 3.5:
                found.setdefault((size, wall), Pipe(size, schedule, round(bore / 1e3, 6), round(wall / 1e3, 6)))
    return tuple(found[key] for key in sorted(found))


class ShellPipes:
    """The pipes that shells are made of. A design's pipe is its place in `all`, or −1 for rolled plate."""

    def __init__(self) -> None:
        self.all = [pipe for pipe in pipes() if 3 <= pipe.nps <= 24]
        standard = {pipe.nps: pipe.wall for pipe in self.all if pipe.schedule == "STD"}
        rows = [(x.nps, x.bore, x.wall, standard[x.nps]) for x in self.all]
        self.nps, self.bore, self.wall, self.standard_wall = np.array([*rows, (np.nan,) * 4]).T
        self._by_bore = np.argsort(self.bore[:-1])
        self._usual = self._by_bore[self.wall[self._by_bore] <= _USUAL_WALL]

    def _nearest(self, bore: Array, pipes: Array, within: float) -> Array:
        bores = self.bore[pipes]
        nearest = pipes[np.searchsorted((bores[1:] + bores[:-1]) / 2, bore)]
        return np.where(np.abs(self.bore[nearest] - bore) < within, nearest, -1)

    def with_bore(self, bore: Array) -> Array:
        """A heavy pipe is meant only by its exact bore, since that may lie beside a smaller size's."""
        exact = self._nearest(bore, self._by_bore, 1e-6)
        return np.where(exact >= 0, exact, self._nearest(bore, self._usual, _SAME_BORE))

    def at_least(self, pipe: Array, wall: Array) -> Array:
        """The first schedule from this one on, of the same size, with such a wall."""
        while (thin := self.wall[pipe] < wall).any():
            pipe = np.where(thin, np.where(self.nps[pipe + 1] == self.nps[pipe], pipe + 1, -1), pipe)
        return pipe


shell_pipes = cache(ShellPipes)


@cache
def neck_pipes() -> tuple[Pipe, ...]:
    """Those that nozzles are made of: standard weight, or heavier."""
    standard = {pipe.nps: pipe.wall for pipe in pipes() if pipe.schedule == "STD"}
    return tuple(pipe for pipe in pipes() if pipe.wall >= standard.get(pipe.nps, np.inf))


def neck_pipe(bore: float, wall: float) -> Pipe | None:
    """The pipe of this bore that has at least this wall. As for shells, a heavy one is meant only by its exact bore."""
    for pipe in neck_pipes():
        if abs(pipe.bore - bore) < (_SAME_BORE if pipe.wall <= _USUAL_WALL else 1e-6) and pipe.wall >= wall:
            return pipe
    return None


def size_name(nps: float, sizes: str) -> str:
    return f"NPS {nps:g}" if sizes == "us" else f"DN {_SMALL_DN.get(nps, 25 * nps):g}"


def nearest_standard(bore: float) -> Pipe:
    return min((pipe for pipe in pipes() if pipe.schedule == "STD"), key=lambda pipe: abs(pipe.bore - bore))


def nominal_size(bore: float, sizes: str) -> str:
    """What a neck that is no pipe is called: as the nearest standard pipe, or past the largest by its bore."""
    return size_name(nearest_standard(bore).nps if bore < pipe_bores()[-1] + _SAME_BORE else round(bore / 0.025), sizes)


def pipe_bores() -> list[float]:
    """Standard-weight pipe, from ½ inch up."""
    return [pipe.bore for pipe in pipes() if pipe.schedule == "STD"]


def catalogue(name: str, standard: str) -> list[float]:
    from ht import hx

    name = name.removeprefix("overall_")
    if name == "pitch_ratio":
        return list(_PITCH_RATIOS[standard])
    if standard == "metric":
        sizes = [size / 1e3 for size in _METRIC_MM[name]]
    elif name == "tube_wall":
        sizes = [gauge_thickness(gauge) for gauge in {g for gauges in hx.TEMA_tubing.values() for g in gauges}]
    else:
        inches: dict[str, Sequence[float]] = {
            "tube_diameter": [*hx.TEMA_tubing, 1.5],
            "tube_length": [12 * feet for feet in (3, 4, 5, *hx.HTRI_Ls_imperial)],
            "shell_diameter": [size for size in hx.HEDH_shells_imperial if size >= 24],
            "tube_pitch": _TEMA_PITCHES,
        }
        sizes = [size * INCH for size in inches[name]]
    if name == "shell_diameter":  # small shells are pipe
        sizes += [bore for bore in pipe_bores() if 0.075 < bore < LARGEST_PIPE]
    return sorted(round(size, 9) for size in sizes)
