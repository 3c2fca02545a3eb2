"""What `design` may choose for an air cooler."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from hxopt.case.practice import Defaults, Fouling, Practice
from hxopt.correlations.high_fins import REYNOLDS
from hxopt.exchangers.air_cooler.keys import AirCoolerCase
from hxopt.exchangers.kind import Catalogue
from hxopt.support.arrays import Values

_FOOT = 0.3048
_PASSES = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16, 18)


def _divides(rows: int, passes: int) -> bool:
    return passes <= rows or passes % rows == 0


def _choices(case: AirCoolerCase) -> dict[str, Iterable[Any]]:
    in_feet = case.construction.sizes == "us"
    lengths = _FOOT * np.r_[6:41:2, 44:61:4] if in_feet else np.r_[2:6:0.5, 6:19]
    geometry, condenses = case.geometry, case.tube_side.changes_phase
    passes = geometry.tube_passes if "tube_passes" in geometry.model_fields_set else None
    found: dict[str, Iterable[Any]] = {
        "bays": (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 60),
        "tubes_per_row": (*range(8, 50), *range(50, 125, 2)),  # a wide bay has two equal bundles
        "rows": [x for x in range(3, 9) if not passes or _divides(x, passes)] or [passes],
        "tube_passes": [
            x for x in _PASSES[: 8 if condenses else None] if not geometry.rows or _divides(geometry.rows, x)
        ],
        "overall_tube_length": np.round(lengths, 6).tolist(),
        "tube_diameter": (0.0254, 0.03175, 0.0381),
        "tube_wall": (0.00124, 0.00165, 0.00211, 0.00241, 0.00277, 0.0034, 0.00419),
        "fin_clearance": (0.003175, 0.00635, 0.009525),
        "fin_density": (276.0, 315.0, 354.0, 394.0, 433.0),
        "fin_height": (0.0127, 0.015875),
        "fans": (1, 2, 3, 4),
        "face_velocity": [x / 20 for x in range(30, 81)],
    }
    if condenses:  # a last pass of few rows keeps the last vapour moving
        found["last_pass_rows"] = (1, 2)
    if not (geometry.fan_diameter or "fan_diameter" in case.optimise.variables):  # a diameter suits only one bay
        found["fan_coverage_cap"] = (0.55, 0.65, 0.75)
    return found


def _guards(case: AirCoolerCase) -> dict[str, Any]:
    """Each closes a way to win by what the model leaves out, as far as the search is free to take it."""
    free, hot = case.optimise.variables.keys(), case.tube_side
    found: dict[str, Any] = {}
    if "face_velocity" in free:
        found["limits.shell_reynolds"] = {"min": REYNOLDS[0]}
    else:  # or a practice would choose the rows to suit the velocity that is given
        found["limits.face_velocity_ratio"] = None
    if "fans" in free:  # the air is taken as evenly spread
        found["limits.fan_cell_ratio"] = {"max": 1.8}
    if case.tube_side.changes_phase and "rows" in case.optimise.variables:  # they are rated as mixed
        found["limits.condensing_rows"] = {"max": 4}
    if "tube_passes" in free and hot.is_wide_mixture:  # its phases would part in a header
        found["limits.two_phase_passes"] = {"max": 1}
    if "tube_passes" in free and not hot.changes_phase:  # a mean velocity would hide a starved pass
        found["limits.pass_imbalance"] = {"max": 1.5}
    return found


def _departures(designs: Values) -> Values:
    """From the bundle that every maker builds."""
    unusual = {
        "more than six rows": ("rows", 0, 6),
        "more than two fans": ("fans", 0, 2),
        "larger tubes": ("tube_diameter", 0, 0.026),
        "thicker tubes": ("tube_wall", 0, 0.0025),
        "fewer fins": ("fin_density", 390, np.inf),
        "lower fins": ("fin_height", 0.015, np.inf),
        "a wider pitch": ("fin_clearance", 0, 0.007),
    }
    return {
        words: (designs[key] < low) | (designs[key] > high)
        for words, (key, low, high) in unusual.items()
        if key in designs
    }


def _practised(practice: Practice) -> Practice:
    """Its `[air_cooler]` tables, with its margin, its materials and its design conditions."""
    own = practice.air_cooler
    tables = {name: getattr(own, name) for name in ("catalogue", "limits", "geometry", "methods", "tubes")}
    tables |= {
        "construction": practice.construction | own.construction,
        "us": Defaults.model_construct(construction=practice.us.construction),
        "fouling": Fouling.model_construct(),
        "materials": practice.materials.model_copy(update={"let_down": None}),
        "tube_pressure": None,
        "preferences": {},
    }
    return practice.model_copy(update=tables)


def _idle(designs: Values) -> Values:
    return (
        {"last_pass_rows": designs["tube_passes"] == 1} if {"last_pass_rows", "tube_passes"} <= designs.keys() else {}
    )


CATALOGUE = Catalogue(
    objective="lifetime_price",
    practised=_practised,
    choices=_choices,
    idle=_idle,
    guards=_guards,
    departures=_departures,
    preferences={},
    shapes=(),
    last_resorts=(),
    trimmed=("fin_density", "fin_clearance", "fan_coverage_cap"),
    configuration=("bays", "rows", "tube_passes", "fans"),
    compared=("rows",),
    main_sizes=("overall_tube_length", "tube_diameter"),
    rarely_high=("tube_passes", "tube_diameter", "tube_wall"),
    usually_first=("bays",),
    proportions={"tubes_per_row": (3, 10)},
)
