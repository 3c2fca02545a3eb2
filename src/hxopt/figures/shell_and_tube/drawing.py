"""A design's setting plan and tube layout on one sheet, as SVG, PNG, PDF or DXF."""

from collections.abc import Iterator
from pathlib import Path

from hxopt.evaluation.rating import Rating
from hxopt.figures.display import Display, counted, label
from hxopt.figures.lettering import wrapped
from hxopt.figures.pages import PLAN_EMS, Page, Placed, write_page
from hxopt.figures.shapes import View
from hxopt.figures.shell_and_tube import fittings
from hxopt.figures.shell_and_tube.design import design_of
from hxopt.figures.shell_and_tube.setting_plan import SettingPlan
from hxopt.figures.shell_and_tube.sizes import BAFFLE_NAMES, Sizes
from hxopt.figures.shell_and_tube.tube_layout import layout_cautions, tube_layout

_LAYOUT_EMS = 52.0  # the view's width in text heights
_NOTES_EMS, _LINE = PLAN_EMS - _LAYOUT_EMS, 1.55
_TABS = (1.5, 5.5, 14, 30, 37, 46)  # the edges of the schedule's columns


def _extras(rating: Rating, sizes: Sizes) -> Iterator[str]:
    if rating["lining_thickness"]:
        lining = f"{sizes.short('lining_thickness')} of {rating['channel_material']}"
        yield f"Channels: {rating['material']}, lined with {lining}"
    if rating["hotwell_depth"] > 0:
        yield f"Hotwell: bore {sizes.long(rating['hotwell_diameter'])}, {sizes.long(rating['hotwell_depth'])} deep"
    if (unit := design_of(rating).unit).kettle[0]:
        name = "Weir" if fittings.has_weir(rating) else "Liquid level"
        yield f"{name}: {sizes.long(float(unit.pool_depth[0]))} above the bottom"


def _notes(rating: Rating, sizes: Sizes) -> list[str]:
    short, stated = sizes.short, rating.case.datasheet
    baffled, kettle = bool(design_of(rating).unit.baffled[0]), bool(design_of(rating).unit.kettle[0])
    plates = f"Baffles: {BAFFLE_NAMES[rating['baffle_type']]}," if baffled else "Support plates"
    bore = f"{short('kettle_diameter')}, port " if kettle else ""
    cut = f", cut {100 * rating['baffle_cut']:.3g} %" * baffled
    supports = f"; {counted(rating['supports'], 'support')} between each two" * bool(rating["supports"])
    facts = zip(
        ("Item ", "", "for ", "revision "), (stated.item, stated.service, stated.customer, stated.revision), strict=True
    )
    return [
        rating.case.title or "Shell-and-tube exchanger",
        *filter(None, [", ".join(start + words for start, words in facts if words)]),
        "",
        f"TEMA {rating['tema_type']}, class {rating.case.construction.tema_class}; {sizes.arrangement()}",
        f"Shell: {rating['material']}, bore {bore}{short('shell_diameter')}, wall {sizes.shell_wall()}",
        f"{sizes.tubes()} in {counted(rating['tube_passes'], 'pass')}: {rating['tube_material']}",
        f"Tubes: {short('tube_diameter')} × {sizes.tube_wall()}, {sizes.long(rating['overall_tube_length'])} long",
        *([f"Low fins: {sizes.fins()}; plain at the ends"] if rating["fin_height"] > 0 else []),
        f"Pitch {short('tube_pitch')} at {rating['layout']}°; tube sheet {short('tube_sheet_thickness')} thick",
        f"{plates} {short('baffle_thickness')} thick{cut}{supports}",
        *_extras(rating, sizes),
    ]


def _cautions(rating: Rating, plan: SettingPlan) -> list[str]:
    broken = ", ".join(label(check.quantity) for check in rating.violations)
    return [
        "Preliminary, not for construction. One shell is shown. Holes are at the nominal tube diameter. "
        "Dishes, saddles and nozzle lengths are in usual proportions; vents and drains for filling are not shown. "
        "The top of the tube layout is the top of the unit.",
        *[f"Pulling the bundle takes {plan.pulling_room()} of clear space, from the datum."] * (not plan.body.fixed),
        *["Not shown: a support plate with an opening, next to the floating head."] * (rating["bundle"] == "floating"),
        *["Sealing strips run from the first baffle to the last, clear of the nozzles."]
        * bool(rating["sealing_strips"]),
        *plan.cautions(),
        *["Notch the baffles at the top and the bottom, to vent and to drain."] * fittings.needs_notches(rating),
        *layout_cautions(rating),
        *[f"Not shown: {counted(rating['inline_lanes'], 'lane')} along the flow."]
        * bool(rating["inline_lanes"] and not fittings.crosses_sideways(rating)),
        *[f"Limits broken: {broken}."] * bool(broken),
    ]


def _page(rating: Rating, display: Display) -> Page:
    layout, plan, em = tube_layout(rating, display, _LAYOUT_EMS), SettingPlan(rating, display), 10
    notes, y = View(em, (0, 0, 0, 0)), -3.0

    def write(paragraphs: list[str]) -> None:
        nonlocal y
        for words in (line for paragraph in paragraphs for line in wrapped(paragraph, _NOTES_EMS - 15)):
            notes.text(em * _TABS[0], em * y, words, "start")
            y -= _LINE

    write([*_notes(rating, plan.sizes), ""])
    for row in plan.schedule():
        for tab, words in zip(_TABS, row, strict=False):
            notes.text(em * tab, em * y, words, "start")
        notes.line("DIMENSIONS", *((em * tab, em * (y - _LINE / 2)) for tab in (_TABS[0], _TABS[-1])))
        y -= _LINE
    write(["", *_cautions(rating, plan)])
    top, height = plan.view.box[3] / plan.view.em, max(layout.box[3] / layout.em, 1 - y)
    notes.box = (0, -em * height, em * _NOTES_EMS, em * height)
    return [(layout, 0, top), (notes, _LAYOUT_EMS, top), (plan.view, 0, 0)], top + height


def write_drawing(rating: Rating, path: Path, system: str) -> None:
    """A CAD file has the tube layout at the origin, the notes beside it and the plan above."""
    page = _page(rating, Display(system, rating.case.costs.currency))
    (layout, *_), (notes, *_), (plan, *_) = page[0]
    left, bottom, wide, tall = layout.box
    for_cad: list[Placed] = [
        (layout, (0, 0), 1.0),
        (notes, (left + wide, bottom + tall), layout.em / notes.em),
        (plan, (left - plan.box[0], bottom + tall - plan.box[1]), 1.0),
    ]
    write_page(page, for_cad, path)
