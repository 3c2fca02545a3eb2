"""The tube layout of a design, to scale, the way up that it is installed."""

import math

import numpy as np

from hxopt.evaluation.rating import Rating
from hxopt.exchangers.shell_and_tube.geometry.exchanger import tube_centres
from hxopt.exchangers.shell_and_tube.mechanical import nozzles, tema
from hxopt.figures.display import Display, counted
from hxopt.figures.shapes import Point, View
from hxopt.figures.shell_and_tube import fittings
from hxopt.figures.shell_and_tube.design import design_of
from hxopt.figures.shell_and_tube.drilling import drilling, lane_middles
from hxopt.figures.shell_and_tube.sizes import Sizes
from hxopt.support.arrays import Array

_MARGIN_EMS, _LABEL_STEP = 20.0, 1.5
Labels = list[tuple[Point, str]]


def layout_cautions(rating: Rating) -> list[str]:
    """Why the holes cannot be drilled as they are drawn, if they cannot."""
    unit, found = design_of(rating).unit, []
    reach = max(math.hypot(y, np.abs(xs).max(initial=0)) for y, xs in tube_centres(unit, 0))
    limit = (rating["bundle_diameter"] - rating["tube_diameter"]) / 2 + 1e-6
    if rating["tube_count"] > rating["tube_capacity"] or reach > limit:
        found.append("The holes stand in for those of an existing unit, which this pattern has no room for.")
    if fittings.crosses_sideways(rating) and rating["layout"] in (30, 60):
        found.append("The shell stream crosses from side to side: within each pass, turn the pattern to face it.")
    holes = np.bincount(rating.field.row_pass, rating.field.row_tubes)
    if rating["bundle"] == "u-tube" and (holes[1::2] != holes[2::2]).any():
        found.append("The passes that U-bends join differ in their holes, and must be evened out.")
    return found


def _half_chord(radius: float, at: float) -> float:
    return math.sqrt(max(radius**2 - at**2, 0))


def _lanes(view: View, rating: Rating, bore: float) -> Labels:
    labels, long = [], fittings.long_baffle(rating)[0] if fittings.has_long_baffle(rating) else None
    for height, *_ in fittings.lanes(rating):
        y, half = 1e3 * height, _half_chord(bore, 1e3 * height)
        if height == long:
            thickness = 1e3 * float(fittings.parts_of(rating).long_baffle_thickness)
            view.rectangle("BAFFLES", -half, half, y - thickness / 2, y + thickness / 2)
            labels.append(((half, y), "long baffle"))
        else:
            view.line("PASS_LANES", (-half, y), (half, y))
    for band in fittings.bands(rating):
        y, tubes = 500 * (band.top + band.bottom), rating.field.row_tubes[rating.field.row_pass == band.number].sum()
        labels.append(((_half_chord(500 * rating["bundle_diameter"], y), y), f"pass {band.number}: {tubes} holes"))
    return labels


def _cuts(view: View, rating: Rating, sizes: Sizes, bore: float) -> Labels:
    unit, labels = design_of(rating).unit, []
    tips = (float(unit.windows.outer_tip[0]), float(unit.windows.inner_tip[0]))
    for tip in filter(None, tips if unit.baffled[0] else [fittings.plates(rating)[0].top]):
        at, half = 1e3 * tip, _half_chord(bore, 1e3 * tip)
        turned, edge = fittings.crosses_sideways(rating), "cut" if unit.baffled[0] else "support's edge"
        for side in (at, -at):
            view.line("BAFFLE_CUTS", *((side, x) if turned else (x, side) for x in (-half, half)))
        labels.append(((at, -half) if turned else (half, -at), f"{edge}, {sizes.long(tip)} off centre"))
    return labels


def _vapour_lanes(view: View, rating: Rating) -> Labels:
    radius, middles = 500 * rating["bundle_diameter"], (1e3 * lane_middles(rating)).tolist()
    for x in middles:
        view.arrow((x, _half_chord(radius, x)), (x, -0.3 * radius))
    return [((x, 0.15 * radius), counted(len(middles), "vapour lane")) for x in middles[-1:]]


def _rods(view: View, rating: Rating, rods: list[Point]) -> Labels:
    unit = design_of(rating).unit
    diameter = min(float(tema.tie_rod_diameter(unit.shell_diameter)[0]), rating["tube_diameter"])
    centres = [(1e3 * x, 1e3 * y) for x, y in rods]
    for centre in centres:
        view.ring("TIE_RODS", 500 * diameter, centre)
    return [(max(centres, key=sum), counted(len(centres), "tie rod"))] if centres else []


def _strips(view: View, rating: Rating, bore: float) -> Labels:
    """They close the gap round the bundle between the baffle cuts, each from the end of a row."""
    pairs, unit, rows = rating["sealing_strips"], design_of(rating).unit, view.hole_rows
    reach = 1e3 * min(unit.windows.outer_tip[0], unit.outer_row[0])
    edge, thick = bore - 500 * rating["baffle_clearance"], min(500 * rating["baffle_thickness"], view.hole_radius)
    taken = [(x, y, view.hole_radius) for y, xs in rows for x in (xs[0], xs[-1])]
    taken += [(*centre, radius) for layer, radius, centre in view.rings if layer == "TIE_RODS"]
    gap, turned = 1e3 * (rating["tube_pitch"] - rating["tube_diameter"]), fittings.crosses_sideways(rating)
    labels: Labels = []
    if turned:
        taken = [(y, x, view.hole_radius) for y, xs in rows for x in xs] + [(y, x, r) for x, y, r in taken]
    for aim in np.linspace(-reach, reach, pairs + 2)[1:-1]:
        at = aim if turned else min((y for y, _ in rows), key=lambda y: abs(y - aim))
        outer = _half_chord(edge, abs(at) + thick)
        for side in (-1, 1):
            beside = [side * x + r for x, y, r in taken if abs(y - at) < r + thick + gap / 2]
            inner = min(max(beside, default=outer - 2 * view.hole_radius) + gap / 2, outer - gap / 2)
            across, along = (side * inner, side * outer), (at - thick, at + thick)
            view.rectangle("SEALING_STRIPS", *(along + across if turned else across + along))
        labels = labels or [((at, -outer) if turned else (outer, at), f"{counted(pairs, 'pair')} of sealing strips")]
    return labels


def _inlet(view: View, rating: Rating, bore: float, outside: float) -> Labels:
    half, top = min(500 * rating["shell_inlet_nozzle"], bore), outside + 1.2 * view.em
    if design_of(rating).unit.kettle[0]:
        view.text(0, top, "the kettle's port; the feed enters below")
        return []
    view.arrow((0, top + 2 * view.em), (0, top - 0.6 * view.em))
    count = rating["shell_inlets"]
    view.text(0.8 * view.em, top + 1.4 * view.em, f"{count} shell inlets" if count > 1 else "shell inlet", "start")
    if math.isnan(half):
        return []
    for x in (-half, half):
        view.line("SHELL", (x, _half_chord(outside, x)), (x, top))
    if not design_of(rating).unit.impingement_plate[0]:
        return []
    low = view.hole_rows[0][0] + view.hole_radius
    high = low + 1e3 * nozzles.PLATE_THICKNESS
    half = min(half * nozzles.PLATE_WIDTH, _half_chord(bore, high))
    view.rectangle("IMPINGEMENT", -half, half, low, high)
    return [((half, high), "impingement plate")]


def _write_labels(view: View, labels: Labels, start: float) -> None:
    """Each as near to the height of its part as the others let it be."""
    labels, step = sorted(labels, key=lambda label: label[0][1]), _LABEL_STEP * view.em
    spread = step * np.arange(len(labels))
    wanted = np.array([y for (_, y), _ in labels]) - spread
    heights = (np.maximum.accumulate(wanted) + np.minimum.accumulate(wanted[::-1])[::-1]) / 2 + spread
    for (part, words), y in zip(labels, heights.tolist(), strict=True):
        view.line("DIMENSIONS", part, (start, y), (start + 0.7 * view.em, y))
        view.text(start + view.em, y, words, "start")


def _turn_over(view: View, labels: Labels) -> Labels:
    view.mirror_lines()
    view.rings = [(layer, radius, (x, -y)) for layer, radius, (x, y) in view.rings]
    view.texts = [((x, -y), words, anchor) for (x, y), words, anchor in view.texts]
    view.hole_rows = [(-y, xs) for y, xs in view.hole_rows]
    return [((x, -y), words) for (x, y), words in labels]


def _runs(rows: list[tuple[float, Array]], pitch: float) -> list[tuple[float, Array]]:
    """The rows, cut at their gaps: a view takes each as evenly spaced."""
    return [(y, run) for y, xs in rows for run in np.split(xs, np.flatnonzero(np.diff(xs) > 1.5 * pitch) + 1)]


def tube_layout(rating: Rating, display: Display, ems: float) -> View:
    """`ems` is the view's width in text heights."""
    sizes, bore = Sizes(rating, display), 500 * rating["shell_diameter"]
    outside = bore + 1e3 * rating["shell_thickness"]
    em = 2 * outside / (ems - _MARGIN_EMS)
    turned, (rows, rods) = fittings.upside_down(rating), drilling(rating)
    box = (-outside - 2 * em, -outside - (4.5 if turned else 6) * em, ems * em, 2 * outside + 10.5 * em)
    view = View(em, box, hole_radius=500 * rating["tube_diameter"])
    view.hole_rows = [(1e3 * y, 1e3 * xs) for y, xs in rows]
    for layer, radius in (("SHELL", bore), ("SHELL", outside), ("BUNDLE_LIMIT", 500 * rating["bundle_diameter"])):
        view.ring(layer, radius)
    labels = _lanes(view, rating, bore) + _cuts(view, rating, sizes, bore) + _rods(view, rating, rods)
    labels += _strips(view, rating, bore) + _inlet(view, rating, bore, outside) + _vapour_lanes(view, rating)
    view.hole_rows = _runs(view.hole_rows, 1e3 * float(design_of(rating).unit.transverse_pitch[0]))
    _write_labels(view, _turn_over(view, labels) if turned else labels, outside + 1.5 * em)
    for name, title, below in (("bundle_diameter", "outer tube limit", 2.3), ("shell_diameter", "bore", 4.8)):
        half = 500 * rating[name]
        y = outside + (below - 1) * em if turned else -outside - below * em  # across from the inlet
        view.dimension(-half, half, y, 0, f"{title} {sizes.fine(name)}")
    if layout_cautions(rating):
        view.text(outside + 2.5 * em, box[1] + 1.2 * em, "SCHEMATIC: not for drilling", "start")
    return view
