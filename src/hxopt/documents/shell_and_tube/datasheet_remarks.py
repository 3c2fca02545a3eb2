"""The datasheet's remarks: what a vendor must know, in a vendor's words."""

import re
from collections.abc import Iterator

import numpy as np

from hxopt.case.saturation import saturation_pressure
from hxopt.documents import sheet
from hxopt.documents.entries import Entries
from hxopt.documents.shell_and_tube.datasheet_conditions import condition_remarks
from hxopt.documents.shell_and_tube.datasheet_performance import specified_outlet
from hxopt.documents.vendor_words import for_vendor
from hxopt.evaluation.rating import Rating
from hxopt.exchangers.shell_and_tube.steps.walls import MOST_EXPANSION
from hxopt.figures.display import label
from hxopt.figures.shell_and_tube.design import design_of
from hxopt.figures.shell_and_tube.setting_plan import SettingPlan
from hxopt.figures.shell_and_tube.sizes import Sizes
from hxopt.fluids.phases import PhaseTable
from hxopt.fluids.table import TEMPERATURE
from hxopt.support.version import __version__
from hxopt.units import kinds as k
from hxopt.units.prose import restated

_SHOWN = 0.02  # of the surface
_SERVICES = {
    "Hydrogen": "hydrogen service: its steel and its welds are to be checked against API 941",
    "HydrogenSulfide": "sour service: its metals and its welds are to meet ISO 15156, or ISO 17945 in a refinery",
    "Oxygen": "oxygen service: it is to be degreased, and its metals checked against ignition",
    "Ammonia": "ammonia service: no copper alloy may touch it, and steel welds are to be stress-relieved",
    "Chlorine": "chlorine service: it is to be degreased and dried",
}


def _to_a_tenth(words: str) -> str:
    return re.sub(r"\d+\.\d\d+(?= (°[CF]|K)\b)", lambda figure: f"{round(float(figure[0]), 1) or figure[0]}", words)


def _told(point: Rating) -> list[str]:
    """A shell stream that is to leave saturated gets past that only by the margin, which the controls take back."""
    stream = design_of(point).point.shell_side
    saturated = stream.outlet_quality is not None and point.verdict == "sufficient"
    by_margin = ("flooded", *["dry_out"] * bool(design_of(point).unit.kettle[0])) * saturated
    return [for_vendor(notice) for notice in point.warnings if notice.code not in by_margin]


def _warnings(entries: Entries) -> Iterator[str]:
    own = _told(entries.rating)
    for point in entries.points:
        for words in dict.fromkeys(filter(None, _told(point))):
            if point is entries.rating or words not in own:
                start = f"{point.name}: " * (point is not entries.rating)
                yield start + _to_a_tenth(restated(words, entries.display.system))


def _level(rating: Rating) -> float:
    """Over the bottom of the shell, of a condensate that covers as many tubes as subcool it."""
    tubes, heights = rating.field.row_tubes[::-1], -rating.field.row_positions[::-1]
    row = np.searchsorted(np.cumsum(tubes) / tubes.sum(), rating["shell_liquid_area"] / rating["area"] - 1e-9)
    return float(rating["shell_diameter"] / 2 + heights[min(row, len(heights) - 1)] + rating["tube_diameter"] / 2)


def _subcooling(entries: Entries) -> Iterator[str]:
    rating, design = entries.rating, design_of(entries.rating)
    stream, table = design.point.shell_side, design.service.shell.table
    if not (design.unit.condensing[0] and isinstance(table, PhaseTable) and table.qualities[0] == 0):
        return
    bubble = table.ends(TEMPERATURE, np.array([rating["shell_outlet_pressure"]]))[0].item()
    if rating["shell_liquid_area"] > 0 and (stream.subcooling or specified_outlet(rating, "shell") < bubble - 1):
        level = Sizes(rating, entries.display).long(round(_level(rating), 2))
        yield (
            f"For the subcooling, a dam or a loop seal at the outlet is to hold the condensate about {level} above the "
            "bottom of the shell, with a small drain hole for shutdown."
        )


def _margin(entries: Entries) -> Iterator[str]:
    rating, hot = entries.rating, entries.rating["hot_side"]
    saturated = getattr(design_of(rating).point, f"{hot}_side").outlet_quality == 0
    if saturated and rating.verdict == "sufficient" and rating[f"{hot}_liquid_area"] > _SHOWN * rating["area"]:
        yield (
            "No subcooling is asked for. The rated figures show the margin as flooded surface; "
            "with a free drain, it lowers the condensing pressure instead."
            + " The pressure drop is that with a free drain."
            * getattr(rating.case.methods, "drained_drop", False)
        )
    if design_of(rating).unit.kettle[0] and rating["shell_vapour_area"] > _SHOWN * rating["area"]:
        yield "The rated figures show the margin as tubes above the pool, and their MTD is spread over those too."


def _provisions(entries: Entries) -> Iterator[str]:
    """What the rating takes for granted."""
    rating = entries.rating
    if 0 < rating["tube_inlet_quality"] < 1 and rating["hot_side"] == "shell":
        yield "The tube stream enters in two phases. A distributor in the inlet channel is to feed the tubes evenly."
    cold = "tube" if rating["hot_side"] == "shell" else "shell"
    stream, flow = getattr(design_of(rating).point, f"{cold}_side"), design_of(rating).service.flows[cold]
    if (fluid := stream.fluid) and fluid.has_two_phases and (flow.changes_phase or flow.table.liquid):
        hottest = max(point[f"{rating['hot_side']}_inlet_temperature"] for point in entries.points)
        if not saturation_pressure(fluid, hottest, 0.0) <= rating[f"{cold}_design_pressure"]:
            yield f"Shut in and still heated, the {cold} side may pass its design pressure, and needs relief for that."
    if rating["shells"] > 1:
        yield "The streams pass the shells in opposite orders. The vendor is to stack them and to join their nozzles."
    if rating["bundle"] == "fixed" and rating["shells"] > 1:
        yield "The mean metal temperatures are those of all shells together. Each shell is to be checked for its own."
    unit, methods = design_of(rating).unit, rating.case.methods
    if unit.u_tube[0] and not unit.heated_bends[0]:
        yield "The surface leaves out the U-bends, which lie behind the last nozzle."
    if unit.kettle[0] and not getattr(methods, "pool_head", True):
        yield "The shell side's pressure is that at the liquid level. Its drop leaves out the pool's static head."
    inlets = [(point["shell_inlet_temperature"], point["tube_inlet_temperature"]) for point in entries.points]
    apart = max(abs(shell - tube) for shell, tube in inlets)
    if rating["bundle"] == "fixed" and apart > 2 * MOST_EXPANSION:
        yield (
            f"The inlets are {entries.display.text(k.DIFFERENCE, round(apart))} apart. The fixed tube sheets are "
            "also to be checked for clean tubes, start-up and the loss of either stream"
            + ("." if rating["expansion_joints"] else ", which may need a joint.")
        )


def _services(entries: Entries) -> Iterator[str]:
    for side in design_of(entries.rating).sides:
        if (fluid := side.stated.fluid) and fluid.coolprop in _SERVICES:
            yield f"The {side.name} side is in {_SERVICES[fluid.coolprop]}."


def remarks(entries: Entries) -> Iterator[str]:
    rating, display = entries.rating, entries.display
    yield from filter(None, [rating.case.datasheet.remarks])
    for point in entries.points:
        if point is rating or point.verdict != "sufficient":
            yield from filter(None, [sheet.verdict(point, display)])
    for check in rating.violations:
        name, value, limit, _ = sheet.limit_row(check, display)
        yield f"Limit broken: {label(name)} is {value}, and should be {limit}."
    yield from condition_remarks(entries)
    yield from _subcooling(entries)
    yield from _margin(entries)
    yield from _provisions(entries)
    yield from _services(entries)
    if rating["fin_height"] > 0:
        bare = display.text(k.AREA, rating["bare_area"])
        yield (
            f"The surface, the transfer rates and the shell side's fouling are on the finned surface, which is "
            f"{rating['area'] / rating['bare_area']:.2f} times the bare {bare}. The tube wall is that under the fins; "
            "the tubes are plain in the tube sheets, with the maker's wall."
        )
    yield from _warnings(entries)
    yield from SettingPlan(rating, display).cautions()
    yield (
        f"Made with hxopt {__version__}. Thicknesses and weights are preliminary and replace no code calculation: "
        "the vendor is to confirm the thermal and mechanical design."
    )
