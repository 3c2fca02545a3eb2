"""An air cooler's bays in plan and in elevation, and a section through its rows."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from hxopt.evaluation.rating import Rating
from hxopt.exchangers.air_cooler.cost import plenum_height
from hxopt.exchangers.air_cooler.unit import SIDE_FRAME
from hxopt.exchangers.standards import nominal_size
from hxopt.figures.air_cooler.design import (
    design_of,
    fin_bond,
    header_type,
    needs_louvres,
    pass_rows,
    passes_in_words,
    slope_in_words,
    warned,
)
from hxopt.figures.display import Display, counted
from hxopt.figures.lettering import wrapped
from hxopt.figures.pages import PLAN_EMS, Placed, write_page
from hxopt.figures.shapes import View

_MOST_BAYS, _TUBES_SHOWN = 3, 6  # that are drawn
_NECK, _LEAST_CLEARANCE = 250.0, 2200.0  # mm: a nozzle's length, and the headroom under the fans
_SECTION_EMS, _LINE = 40.0, 1.55


class _Sizes(NamedTuple):
    """In millimetres. The tubes run from 0 to `length`, and the inlet header is at 0."""

    length: float
    width: float
    header: float
    bundle: float  # its height
    fan: float
    plenum: float
    fans: list[float]  # their centres

    @classmethod
    def of(cls, rating: Rating) -> "_Sizes":
        length, count = 1e3 * rating["overall_tube_length"], rating["fans"]
        return cls(
            length,
            1e3 * rating["bay_width"],
            1e3 * (rating["header_depth"] + 2 * rating["tube_sheet_thickness"]),
            1e3 * (rating["header_height"] + 2 * rating["channel_thickness"]),
            1e3 * rating["fan_diameter"],
            1e3 * float(plenum_height(design_of(rating).unit)[0]),
            [length * (place + 0.5) / count for place in range(count)],
        )


def _upright_dimension(view: View, x: float, feature: float, ends: tuple[float, float], words: str) -> None:
    middle = sum(ends) / 2
    for y in ends:
        view.arrow((x, middle), (x, y))
        view.line("DIMENSIONS", (feature, y), (x + 0.3 * view.em, y))
    view.text(x + 0.6 * view.em, middle, words, "start")


def _plan(view: View, rating: Rating, size: _Sizes, display: Display) -> float:
    """Drawn from the height 0 up; returns where it ends."""
    bays, bundles, nozzles, em = min(rating["bays"], _MOST_BAYS), rating["bundles"], rating["inlet_nozzles"], view.em
    each, frame = size.width / bundles, 1e3 * SIDE_FRAME
    outlet = size.length + size.header / 2 if rating["tube_passes"] % 2 else -size.header / 2
    layers = len(pass_rows(rating))
    abreast = rating["tube_passes"] // layers
    lane = each / abreast
    for low in each * np.arange(bays * bundles):
        view.rectangle("SHELL", 0, size.length, low, low + each)
        for y in np.linspace(low + frame, low + each - frame, 9):
            view.line("TUBES", (0, y), (size.length, y))
        for left in (-size.header, size.length):
            view.rectangle("METAL", left, left + size.header, low + frame / 2, low + each - frame / 2)
        for y in low + lane * np.arange(1, abreast):
            view.line("BAFFLE_CUTS", (-size.header, y), (size.length + size.header, y))
        for y in low + lane * (np.arange(nozzles) + 0.5) / nozzles:
            view.ring("TEXT", 500 * rating["tube_inlet_nozzle"], (-size.header / 2, y))
            view.ring("BAFFLE_CUTS", 500 * rating["tube_outlet_nozzle"], (outlet, y + (each - lane) * (layers % 2)))
    above = bays * size.width + 0.9 * em
    view.text(-size.header, above, "inlets on top" + ", outlets below" * (outlet < 0), "start")
    if outlet > 0:
        view.text(size.length + size.header, above, "outlets below", "end")
    for bay in range(bays):
        middle = size.width * (bay + 0.5)
        view.text(-size.header - em, middle, f"bay {bay + 1}", "end")
        for x in size.fans:
            view.ring("PASS_LANES", size.fan / 2, (x, middle))
            view.line("CENTRE", (x - size.fan / 2, middle), (x + size.fan / 2, middle))
            view.line("CENTRE", (x, middle - size.fan / 2), (x, middle + size.fan / 2))
    right, top = size.length + size.header, bays * size.width
    _upright_dimension(view, right + 1.5 * em, right, (0, size.width), display.text("bay_width", rating["bay_width"]))
    view.dimension(0, size.length, -2.2 * em, 0, f"tubes {display.text('tube_length', rating['overall_tube_length'])}")
    view.text(0, top + 2.8 * em, "PLAN" + f", {bays} of {rating['bays']} bays" * (bays < rating["bays"]), "start")
    return top + 4 * em


def _bundle(view: View, rating: Rating, size: _Sizes, low: float) -> None:
    """From the side, with its passes, their partitions and its nozzles."""
    em, high, step, rows = view.em, low + size.bundle, size.bundle / rating["rows"], pass_rows(rating)
    view.rectangle("SHELL", 0, size.length, low, high)
    ends, last, abreast = (-size.header, size.length), rating["tube_passes"] % 2, rating["tube_passes"] // len(rows)
    fall, falls = rating["tube_slope"] * size.length, np.arange(2) == last
    for row, y in enumerate(low + step * (np.arange(rating["rows"]) + 0.5)):
        near, far = y - fall * falls * (row < rows[-1])
        view.line("TUBES", (0, near), (size.length, far))
    if fall:
        near, far = low - fall * falls
        view.line("SHELL", (0, near), (size.length, far))
    for left, drop in zip(ends, fall * falls, strict=True):
        view.rectangle("SHELL", left, left + size.header, low - drop, high)
    partitions = high - step * np.cumsum(rows[:-1])
    for place, y in enumerate(partitions):
        for left in ends if abreast > 1 else [ends[place % 2]]:
            view.line("BAFFLES", (left, y), (left + size.header, y))
    if warned(rating, "split_header"):
        y = partitions[0] if len(partitions) else (low + high) / 2
        view.rectangle("TIE_RODS", -1.2 * size.header, 0.2 * size.header, y - step / 6, y + step / 6)
        view.text(-size.header - em, y, "split", "end")
    for name, x, y, way in (("inlet", ends[0], high, 1), ("outlet", ends[last], low - fall, -1)):
        half, x, face = 500 * rating[f"tube_{name}_nozzle"], x + size.header / 2, y + way * _NECK
        view.rectangle("METAL", x - half, x + half, y, face)
        view.line("SHELL", (x - 1.6 * half, face), (x + 1.6 * half, face))
        side = -1 if x < 0 else 1
        view.text(x + side * (1.6 * half + 0.5 * em), face + 0.6 * way * em, name, "end" if side < 0 else "start")


def _elevation(view: View, rating: Rating, size: _Sizes, display: Display, top: float) -> float:
    """Drawn from the height `top` down; returns where it ends."""
    em, forced, ring = view.em, rating["draught"] == "forced", 0.15 * size.fan
    clearance = max(size.fan / 2, _LEAST_CLEARANCE)
    view.text(0, top, f"ELEVATION, {rating['draught']} draught", "start")
    if rating["tube_slope"]:
        view.text(0, top - _LINE * em, f"The {slope_in_words(rating, display)} to its outlet.", "start")
    high = top - 5 * em - _NECK * forced
    ground = high - size.bundle - size.plenum - ring - clearance
    low = high - size.bundle if forced else ground + clearance
    _bundle(view, rating, size, low)
    base, way, cell = (
        (low, -1, size.length / len(size.fans)) if forced else (low + size.bundle, 1, size.length / len(size.fans))
    )
    throat, mouth = base + way * size.plenum, base + way * (size.plenum + ring)
    for x in size.fans:
        left, right, blades = x - size.fan / 2, x + size.fan / 2, (throat + mouth) / 2
        view.line("SHELL", (x - cell / 2, base), (left, throat), (right, throat), (x + cell / 2, base))
        view.rectangle("SHELL", left, right, throat, mouth)
        view.line(
            "PASS_LANES",
            (left, blades - ring / 4),
            (left, blades + ring / 4),
            (right, blades - ring / 4),
            (right, blades + ring / 4),
            (left, blades - ring / 4),
        )
        motor = min(mouth, low) - 150
        view.line("SHELL", (x, blades), (x, motor))
        view.rectangle("METAL", x - 150, x + 150, motor - 450, motor)
        view.arrow((x, high + 0.4 * em), (x, high + 2.4 * em))
    if needs_louvres(rating):
        for x in np.arange(0, size.length - em, em):
            view.line("SUPPORTS", (x + 0.2 * em, high + 0.1 * em), (x + 0.8 * em, high + 0.5 * em))
        view.text(size.length, high + 1.3 * em, "louvres", "end")
    for x in np.linspace(0, size.length, len(size.fans) + 1):
        view.line("SUPPORTS", (x, ground), (x, low))
    right = size.length + size.header
    view.line("SHELL", (-size.header - 2 * em, ground), (right + 2 * em, ground))
    about = f"about {display.text('tube_length', round((high - ground) / 1e3, 1))}"
    _upright_dimension(view, right + 6 * em, right + 5 * em, (ground, high), about)
    x, words = size.fans[0], f"fan {display.text('fan_diameter', rating['fan_diameter'])}"
    view.dimension(x - size.fan / 2, x + size.fan / 2, ground - 2.2 * em, ground, words)
    return ground - 3.5 * em


def arrangement(rating: Rating, display: Display, ems: float) -> View:
    """`ems` is the view's width in text heights."""
    size = _Sizes.of(rating)
    tall = min(rating["bays"], _MOST_BAYS) * size.width + size.plenum + size.bundle + size.fan + _LEAST_CLEARANCE
    em = max(size.length + 2 * size.header, 1.1 * tall) / (ems - 24)
    view = View(em, (0, 0, 0, 0))
    top, bottom = _plan(view, rating, size, display), _elevation(view, rating, size, display, -5 * em)
    view.box = (size.length / 2 - (ems / 2 - 4) * em, bottom, ems * em, top - bottom)
    return view


def section(rating: Rating, display: Display, ems: float) -> View:
    """A few tubes of each row, with their fins."""
    pitch, root, rows = 1e3 * rating["tube_pitch"], 500 * rating["tube_diameter"], rating["rows"]
    step, across = pitch * np.sqrt(3) / 2, min(_TUBES_SHOWN, rating["tubes_per_row"])
    em, right = (_TUBES_SHOWN + 0.5) * pitch / (ems - 10), across * pitch
    view = View(em, (-pitch / 2 - 2 * em, -pitch / 2 - 5 * em, ems * em, (rows - 1) * step + pitch + 8 * em))
    for row in range(rows):
        for x in pitch * (np.arange(across) + row % 2 / 2):
            view.ring("TUBES", root + 1e3 * rating["fin_height"], (x, row * step))
            view.ring("SHELL", root, (x, row * step))
    edges = step * (rows - 0.5 - np.cumsum([0, *pass_rows(rating)]))
    abreast = rating["tube_passes"] // (len(edges) - 1)
    for number, y in enumerate(edges[1:], 1):
        words = f"passes {(number - 1) * abreast + 1}–{number * abreast}" if abreast > 1 else f"pass {number}"
        view.text(right + em, (y + edges[number - 1]) / 2, words, "start")
        if number < len(edges) - 1:
            view.line("BAFFLE_CUTS", (-pitch / 2, y), (right + 5 * em, y))
    view.dimension(0, pitch, -pitch / 2 - 2.5 * em, 0, display.text("tube_pitch", rating["tube_pitch"]))
    view.arrow((right / 2, -pitch / 2 - 3.5 * em), (right / 2, -pitch / 2 - 0.5 * em))
    view.text(right / 2 + em, -pitch / 2 - 2 * em, "air", "start")
    view.text(-pitch / 2, (rows - 1) * step + pitch / 2 + 1.5 * em, "SECTION THROUGH THE ROWS", "start")
    return view


def nozzles(rating: Rating) -> list[str]:
    """The inlets and the outlets of one bundle."""
    sizes = (nominal_size(rating[f"tube_{end}_nozzle"], rating.case.construction.sizes) for end in ("inlet", "outlet"))
    flange = f"class {rating['flange_class']:g}" if np.isfinite(rating["flange_class"]) else "special flange"
    return [f"{rating['inlet_nozzles']} × {size}, {flange}" for size in sizes]


def schedule(rating: Rating, display: Display) -> list[list[str]]:
    def text(name: str) -> str:
        return display.text(name, rating[name])

    each = "each " * (rating["bays"] > 1)
    slope = f"; the {slope_in_words(rating, display)}" * bool(rating["tube_slope"])
    return [
        ["Bays", f"{rating['bays']}, {each}with {counted(rating['bundles'], 'bundle')} {text('bundle_width')} wide"],
        [
            "Tubes",
            f"{rating['rows']} rows of {rating['tubes_per_row']} in a bay, "
            f"{text('tube_diameter')} × {text('tube_wall')}, {rating['tube_material']}",
        ],
        ["Passes", passes_in_words(rating) + slope],
        ["Fins", f"aluminium, {fin_bond(rating)}, {text('fin_height')} high, {text('fin_density')}"],
        ["Headers", f"{header_type(rating)}, {rating['channel_material']}; tube sheets {text('tube_sheet_thickness')}"],
        ["Nozzles", "for each bundle: in {}; out {}".format(*nozzles(rating))],
        ["Fans", f"{rating['fans']} in a bay, {text('fan_diameter')}, with motors of {text('motor_power')}"],
        ["Mass", f"about {display.text('mass', float(format(rating['mass'], '.3g')))} dry, on {text('plot_area')}"],
    ]


def _notes(rating: Rating, display: Display) -> View:
    width = PLAN_EMS - _SECTION_EMS
    lines = [("", line) for line in wrapped(rating.case.title or "Air cooler", width - 10)] + [("", "")]
    for title, words in schedule(rating, display):
        lines += [(title * (not place), line) for place, line in enumerate(wrapped(words, width - 10))]
    lines += [("", ""), ("", "Preliminary. Not for construction.")]
    view = View(10.0, (0, -10 * _LINE * (len(lines) + 1), 10 * width, 10 * _LINE * (len(lines) + 1)))
    for place, (title, words) in enumerate(lines, 1):
        view.texts += [((x, -10 * _LINE * place), own, "start") for x, own in ((15, title), (80, words)) if own]
    return view


def write_drawing(rating: Rating, path: Path, system: str) -> None:
    """A CAD file has the plan at the origin, and the section and the notes beside it."""
    display = Display(system, rating.case.costs.currency)
    whole, rows, notes = (
        arrangement(rating, display, PLAN_EMS),
        section(rating, display, _SECTION_EMS),
        _notes(rating, display),
    )
    top, right = whole.box[3] / whole.em, whole.box[0] + whole.box[2]
    height = top + max(view.box[3] / view.em for view in (rows, notes))
    for_cad: list[Placed] = [
        (whole, (0, 0), 1.0),
        (rows, (right - rows.box[0], -rows.box[1]), 1.0),
        (notes, (right, 0), whole.em / notes.em),
    ]
    write_page(([(whole, 0, 0), (rows, 0, top), (notes, _SECTION_EMS, top)], height), for_cad, path)
