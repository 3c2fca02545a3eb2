"""What lies behind an air cooler's rating, and its parts in words."""

import numpy as np

from hxopt.evaluation.rating import Rating, explained
from hxopt.exchangers.air_cooler.cost import WRAPPED_FINS
from hxopt.exchangers.air_cooler.design import Design
from hxopt.figures.display import Display, counted
from hxopt.support.arrays import Array

_CURVE_POINTS = 65
_HARD_FROST = 10.0  # K


def design_of(rating: Rating) -> Design:
    design = explained(rating)
    assert isinstance(design, Design)
    return design


def pass_rows(rating: Rating) -> list[int]:
    """The rows of each layer of passes, from the top down."""
    return [rows for rows in design_of(rating).unit.pass_rows[0, ::-1].tolist() if rows]


def passes_in_words(rating: Rating) -> str:
    passes, rows = rating["tube_passes"], pass_rows(rating)
    if passes > len(rows):
        return f"{passes}, with {passes // len(rows)} side by side in each row"
    if len(set(rows)) == 1:
        return f"{passes}, {'each ' * (passes > 1)}of {counted(rows[0], 'row')}"
    return f"{passes}, of {', '.join(map(str, rows[:-1]))} and {rows[-1]} rows"


def warned(rating: Rating, *codes: str) -> bool:
    """At any operating point."""
    return any(notice.code in codes for point in (rating, *rating.operating_points) for notice in point.warnings)


def header_type(rating: Rating) -> str:
    return "plug box" + ", split at the inlet end" * warned(rating, "split_header")


def slope_in_words(rating: Rating, display: Display) -> str:
    part = "last pass" if rating["tube_passes"] > 1 else "bundle"
    if rating["tube_slope"]:
        return f"{part} falls {display.text('tube_slope', rating['tube_slope'])}"
    return "to drain fully, by vendor" if needs_louvres(rating) else "none"


def needs_louvres(rating: Rating) -> bool:
    """An oil with no pour point is warned of, but nothing is known of its needs."""
    return warned(rating, "freezing") or (warned(rating, "congealing") and design_of(rating).pour_point > 0)


def needs_recirculation(rating: Rating) -> bool:
    """Louvres alone do not protect a stream from air that is far colder than where it sets."""
    design = design_of(rating)
    sets_at = np.fmax(design.hot.flow.table.envelope.freezing_point, design.pour_point)
    coldest = min(point["minimum_metal_temperature"] for point in (rating, *rating.operating_points))
    return needs_louvres(rating) and bool(coldest < sets_at - _HARD_FROST)


def fin_bond(rating: Rating) -> str:
    hottest = max(point["fin_temperature"] for point in (rating, *rating.operating_points))
    return "embedded" if hottest > WRAPPED_FINS else "wrapped, L-footed"


@np.errstate(all="ignore")
def against_duty(rating: Rating) -> tuple[Array, Array, Array]:
    """Heat from the air's inlet on, and the air's and the hot stream's temperatures as counterflow would pair them."""
    service, share, heat = design_of(rating).service, np.linspace(0, 1, _CURVE_POINTS), np.array([rating["duty"]])
    hot = service.tube.curve(-heat, np.nan_to_num(rating["tube_pressure_drop"]), 1 - share)[0]
    return share * heat, service.shell.curve(heat, 0.0, share)[0], hot
