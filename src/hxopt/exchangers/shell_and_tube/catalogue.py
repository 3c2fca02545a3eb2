"""What `design` may choose for a shell-and-tube exchanger: every configuration, and the sizes that are sold."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from hxopt.case.practice import Practice
from hxopt.case.search import Variable
from hxopt.case.stream import Stream
from hxopt.correlations.pitches import LAYOUTS
from hxopt.exchangers.kind import Catalogue
from hxopt.exchangers.shell_and_tube.geometry.fins import FINS
from hxopt.exchangers.shell_and_tube.geometry.types import BAFFLE_TYPES, BUNDLES, SHELL_TYPES, ShellType, trait
from hxopt.exchangers.shell_and_tube.keys import Geometry, ShellAndTubeCase
from hxopt.exchangers.shell_and_tube.steps.fins import keeps_fins_clear
from hxopt.exchangers.standards import catalogue
from hxopt.quantities import SIDES
from hxopt.support.arrays import Array, Values
from hxopt.units.kinds import ATMOSPHERE, INCH

CONFIGURATION = ("hot_side", "parallel", "shells", "shell_type", "bundle", "tube_passes", "baffle_type", "fins")
_LOADINGS = (0.03, 0.06, 0.11, 0.2, 0.35, 0.6, 1.0)  # close enough to reach every size of pipe
_MORE_SHELLS = {"shells": "shells in series", "parallel": "shells side by side"}
_INTERNALS = {"baffle_type": "its baffle type", "fins": "low fins"}
_MOST_SHIFT = "1.5 K"


def _spacings(standard: str) -> Iterable[float]:
    if standard == "tema":
        return INCH * np.r_[2:12:0.5, 12:24:1, 24:101:2]
    return np.r_[60:300:10, 300:600:20, 600:2501:50] / 1e3


def _may_have_fins(case: ShellAndTubeCase) -> bool:
    """Whether a stream that suits them can be in the shell, and the case has no fins of its own."""
    outside = [case.shell_side, *[case.tube_side] * case.sides_are_free]
    cold, sizes = getattr(case, case.side_of("cold_stream")), {"fin_density", "fin_height", "fin_thickness"}
    unchecked = [cold] * (cold.changes_phase and not case.methods.lets_fins_boil)
    own = sizes & {*case.geometry.model_fields_set, *case.optimise.variables}
    return not own and any(keeps_fins_clear(x) and x not in unchecked for x in outside)


def _choices(case: ShellAndTubeCase) -> dict[str, Iterable[Any]]:
    standard, daring = "tema" if case.construction.sizes == "us" else "metric", case.methods.unvalidated
    held = case.optimise.variables.get("baffle_type", Variable(choices=(case.geometry.baffle_type,))).choices or ()
    bare_windows = "baffle_type" not in case.geometry.model_fields_set or any(
        not BAFFLE_TYPES[x].window_tubes for x in held
    )
    sizes = ("shell_diameter", "tube_diameter", "tube_wall", "pitch_ratio", "overall_tube_length")
    cold = getattr(case, case.side_of("cold_stream"))
    may_be_kettle = cold.changes_phase and (case.sides_are_free or case.hot_side == "tube")
    hot = getattr(case, case.side_of("hot_stream"))
    may_condense = hot.changes_phase and (case.sides_are_free or case.hot_side == "shell")
    shell_types = [
        name
        for name, x in SHELL_TYPES.items()
        if (may_be_kettle if x.kettle else x.validated or daring or (may_condense and not x.baffled))
    ]
    possible = [case.geometry.shell_type] if "shell_type" in case.geometry.model_fields_set else shell_types
    manifold = "K" in possible or ("X" in possible and may_condense and (hot.pressure or 0) < ATMOSPHERE)
    choices: dict[str, Iterable[Any]] = {
        **({"hot_side": SIDES} if case.sides_are_free else {}),
        "parallel": (1, 2, 3, 4, 6, 8),
        "shells": (1, 2, 3, 4, 5, 6, 8),
        "shell_type": shell_types,
        "baffle_type": [name for name, baffle in BAFFLE_TYPES.items() if baffle.validated or daring],
        **({"supports": range(5)} if bare_windows else {}),
        **({"fins": [name for name in FINS if name != "own"]} if _may_have_fins(case) else {}),
        "bundle": BUNDLES,
        "tube_passes": Geometry.declared()["tube_passes"].choices,
        "layout": LAYOUTS,
        **{name: catalogue(name, standard) for name in sizes},
        "baffle_spacing": [round(float(x), 6) for x in _spacings(standard)],
        "baffle_cut": [percent / 1e3 for percent in range(150, 451, 25)],
        "end_spacing_ratio": (1.0, 1.25, 1.5, 2.0, 3.0, 5.0),
        **({"shell_inlets": (1, 2, 3, 4)} if manifold else {}),
        "sealing_strips": (0, 1, 2, 4),
        # "auto" has no plate either, but for a wet or saturated inlet, which must have one.
        "impingement": ("auto" if case.shell_side.changes_phase or case.tube_side.changes_phase else "none", "plate"),
        "shell_nozzle_loading": _LOADINGS,
        "tube_nozzle_loading": _LOADINGS,
    }
    if "shell_type" in case.optimise.variables or (shell := SHELL_TYPES[case.geometry.shell_type]).baffled:
        return choices
    idle = {"baffle_type", "supports", "baffle_cut", *(("shells", "sealing_strips") if shell.kettle else ())}
    return {name: levels for name, levels in choices.items() if name not in idle}


def _shell(designs: Values, read: Callable[[ShellType], float]) -> Array:
    return trait(SHELL_TYPES, designs["shell_type"].astype(int), read)


def _idle(designs: Values) -> Values:
    idle = {}
    if "baffle_type" in designs:
        idle["supports"] = trait(BAFFLE_TYPES, designs["baffle_type"].astype(int), lambda x: x.window_tubes)
    if "shell_type" in designs:
        unbaffled, kettle = ~_shell(designs, lambda x: x.baffled), _shell(designs, lambda x: x.kettle)
        idle |= dict.fromkeys(("baffle_type", "baffle_cut", "end_spacing_ratio"), unbaffled)
        idle |= {"supports": idle.get("supports", False) | unbaffled, "shell_inlets": ~unbaffled}
        idle |= dict.fromkeys(("shells", "sealing_strips"), kettle)
    return idle


def _departures(designs: Values) -> Values:
    found = {words: designs[key] > 1 for key, words in _MORE_SHELLS.items() if key in designs}
    if "parallel" in designs:  # each train needs piping and controls, which the price leaves out
        found[_MORE_SHELLS["parallel"]] = 2 * (designs["parallel"] - 1)
    if "shell_type" in designs:
        found["a kettle"] = _shell(designs, lambda x: x.kettle)
        if "bundle" in designs:  # its port has no good place for an expansion joint
            found["fixed tube sheets in a kettle"] = found["a kettle"] & (designs["bundle"] == BUNDLES.index("fixed"))
        if "shell_inlets" in designs:
            found["several inlets"] = (designs["shell_inlets"] - 1) * ~found["a kettle"]
        if "shells" in designs:  # the two outlets of one need a header to the next
            found["divided flow in series"] = 2 * (_shell(designs, lambda x: x.outlets > 1) & (designs["shells"] > 1))
        found["its shell type"] = (designs["shell_type"] > 0) & ~found["a kettle"]
    if {"bundle", "tube_passes"} <= designs.keys():
        one_way = (designs["bundle"] == BUNDLES.index("floating")) & (designs["tube_passes"] == 1)
        found["a bellows on its floating head"] = 2 * one_way
        found["nested U-tubes"] = (designs["bundle"] == BUNDLES.index("u-tube")) * np.maximum(
            designs["tube_passes"] / 2 - 1, 0
        )
    return found | {words: designs[key] > 0 for key, words in _INTERNALS.items() if key in designs}


def _guards(case: ShellAndTubeCase) -> dict[str, Any]:
    """Each closes a way to win by what the model leaves out, as far as the search is free to take it."""
    free, cold = case.optimise.variables.keys(), getattr(case, case.side_of("cold_stream"))
    found: dict[str, Any] = {}
    if (not case.geometry.baffle_count and "end_spacing_ratio" in free) or "baffle_count" in free:
        found["limits.end_space_ratio"] = {"max": 1}
    if least := getattr(case.limits.get("shell_velocity"), "min", None):
        found["limits.lowest_shell_velocity"] = {"min": f"{least} m/s"}
    if "tube_passes" in free and (case.shell_side.changes_phase or case.tube_side.changes_phase):
        found["limits.two_phase_passes"] = {"max": 2}
    if cold.changes_phase and not (cold.holds_outlet_pressure or _has_allowed_drop(case, cold)):
        found["limits.cold_saturation_shift"] = {"max": _MOST_SHIFT}
    if "shell_type" in free or (case.geometry.shell_type == "F" and "bundle" in free):
        found["limits.long_baffle_weld_ratio"] = {"max": 1}
    if "shell_type" in free and not case.methods.unvalidated:
        found["limits.crossflow_vapour_share"] = {"min": 0.5}
    if (cold.changes_phase or any(x.is_wide_mixture for x in (case.shell_side, case.tube_side))) and free & set(
        CONFIGURATION
    ):
        found["limits.phase_parting"] = {"max": 1}
    if {"bundle", "tube_passes"} & free and "tube_nozzle_loading" in free:
        found["limits.pass_nozzle_ratio"] = {"max": 1}
    hot = getattr(case, case.side_of("hot_stream"))
    if hot.changes_phase and not hot.holds_outlet_pressure and {"tube_length", "overall_tube_length"} & free:
        found["methods.drained_drop"] = True
    opened = "shell_nozzle_loading" in free  # hxopt chooses the geometry, though the case may hold a type
    if opened or "bundle" in free:
        found["methods.heated_bends"] = False
    if (opened or "shell_type" in free) and cold.changes_phase and not cold.holds_outlet_pressure:
        found["methods.pool_head"] = False  # or the pool would boil the colder, the deeper it is
    if "fins" in free:
        found |= {"limits.fin_service_ratio": {"max": 1}, "limits.fin_layer_ratio": {"max": 1}}
    if opened and "sealing_strips" in free:
        found["limits.open_lane_ratio"] = {"max": 1}
    if opened:
        found |= {"methods.entrance_loss": True, "geometry.inline_lanes": "auto"}
        found |= {"limits.kettle_outlet_ratio": {"max": 1}} if cold.changes_phase else {}
        if "shell_inlets" not in free:  # only a vacuum or a long kettle is worth a manifold
            found["geometry.shell_inlets"] = 1
        if hot.is_water:  # other condensates drain to a drum
            found["construction.hotwell"] = True
    return found


def _has_allowed_drop(case: ShellAndTubeCase, cold: Stream) -> bool:
    side = case.side_of("cold_stream").removesuffix("_side")
    limits = {"cold_pressure_drop", *[f"{side}_pressure_drop"] * (not case.sides_are_free)}
    return bool(cold.allowed_pressure_drop or limits & case.limits.keys())


def _practised(practice: Practice) -> Practice:
    return practice


CATALOGUE = Catalogue(
    objective="budget_price",
    practised=_practised,
    choices=_choices,
    idle=_idle,
    guards=_guards,
    departures=_departures,
    preferences={
        "fixed_sheet_count": "a bundle that cannot be pulled",
        "condensate_dam_count": "baffles that dam its condensate",
        "closure_count": "two high-pressure closures",
        "pass_imbalance": "uneven passes",
        "plain_halocarbon_pool": "plain tubes in its pool",
        "heavy_tube_momentum": "a slow, fouling stream in its tubes",
        "heavy_shell_momentum": "a slow, fouling stream in its shell",
        "shell_fouling_ratio": "the dirtier stream in its shell",
        "water_wall_ratio": "hot tubes in its cooling water",
        "submergence_share": "a deep pool",
        "condensing_tube_nozzle": "a large flow of vapour in its tubes",
        "kettle_port_ratio": "a small bundle in a wide kettle",
        "kettle_tube_gap": "a close pitch in its kettle",
    },
    shapes=(*_MORE_SHELLS.values(), "a kettle", "its shell type"),
    last_resorts=(_MORE_SHELLS["shells"], "a kettle"),
    trimmed=("impingement", "shell_nozzle_loading"),
    configuration=CONFIGURATION,
    compared=("hot_side", "bundle", "shell_type", "fins"),
    main_sizes=("shell_diameter", "tube_diameter", "layout"),
    rarely_high=("shells", "parallel", "end_spacing_ratio", "tube_passes"),
    usually_first=("shell_type", "baffle_type", "fins"),
    proportions={"baffle_spacing": (0.25, 1), "overall_tube_length": (3, 14), "tube_diameter": (0.01, 0.1)},
)
