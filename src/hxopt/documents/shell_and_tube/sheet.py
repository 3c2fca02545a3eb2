"""A shell-and-tube rating as a headline and as tables of text."""

import math
from collections.abc import Iterator

from hxopt.documents.heat_release import heat_releases
from hxopt.documents.sheet import Block, figure
from hxopt.documents.vendor_words import fluid_name
from hxopt.evaluation.rating import Rating
from hxopt.figures.display import Display, counted, label
from hxopt.figures.shell_and_tube.design import design_of
from hxopt.figures.shell_and_tube.sizes import BAFFLE_NAMES
from hxopt.quantities import SIDES, in_group
from hxopt.quantities.common import ByPhase
from hxopt.units.convert import number_text

_STREAM = (
    "mass_flow",
    "inlet_temperature",
    "outlet_temperature",
    "inlet_pressure",
    "outlet_pressure",
    "duty",
    "velocity",
    "reynolds",
    "prandtl",
    "coefficient",
    "wall_temperature",
)
_PHASES = ("inlet_quality", "outlet_quality", *ByPhase.__annotations__)
_AT_EACH_POINT = (
    "duty",
    "target_duty",
    "required_area",
    "overdesign",
    "confidence",
    "effectiveness",
    "overall_coefficient",
    "phase_margin",
    *(
        f"{side}_{name}"
        for name in ("mass_flow", "inlet_temperature", "outlet_temperature", "pressure_drop", "coefficient")
        for side in SIDES
    ),
)
_CHECKS = (
    "unsupported_span",
    "natural_frequency",
    "critical_velocity",
    "vortex_shedding_ratio",
    "acoustic_ratio",
    "expansion_difference",
)
_LESSER = ("tube_capacity", "end_spacing_ratio", "inline_lanes", "tube_metal_temperature")


def _action(rating: Rating, side: str) -> str:
    if not rating[f"{side}_two_phase_duty"] > 0:
        return "is cooled" if side == rating["hot_side"] else "is heated"
    return "condenses" if side == rating["hot_side"] else "boils"


def _curves(rating: Rating, display: Display) -> Iterator[Block]:
    for side, heads, curve, phases in heat_releases(rating, design_of(rating).service, rating["duty"]):
        rows = [
            [
                f"{title.lower()} [{display.unit(what)}]",
                *("–" if math.isnan(x) else number_text(x) for x in display.number(what, values)),
            ]
            for title, what, values in curve + phases
        ]
        yield Block(f"Heat release, {side} side", ["", *heads], rows)


def headline(rating: Rating, display: Display) -> str:
    def text(name: str) -> str:
        return figure(rating, name, display)

    design, shells = design_of(rating), rating["shells"]
    trains = f"{rating['parallel']} trains, each " * (rating["parallel"] > 1)
    finned = "low-finned " * bool(design.unit.finned[0])
    tubes = counted(rating["tube_count"], finned + ("tube leg" if rating["bundle"] == "u-tube" else "tube"))
    kind = {"ntiw": "no-tubes-in-window"}.get(rating["baffle_type"], BAFFLE_NAMES[rating["baffle_type"]])
    plates = counted(rating["baffle_count"], f"{kind} baffle") if design.unit.baffled[0] else "no baffles"
    inside, outside = (x.name or fluid_name(x) for x in (design.point.tube_side, design.point.shell_side))
    margin = f", and a margin of {round(100 * rating['overdesign'], 1) + 0:.1f} %" * bool(rating["overdesign"] > -1)
    bore = text("shell_diameter")
    bore = f"{text('kettle_diameter')} (port {bore})" if design.unit.kettle[0] else bore
    return (
        f"{trains}{counted(shells, rating['tema_type'] + ' shell')} of {bore} "
        f"with {tubes}{' each' * (shells > 1)}, {text('tube_diameter')} by {text('tube_length')}, in "
        f"{counted(rating['tube_passes'], 'pass')}, and {plates}, "
        f"for a budget price of {text('budget_price')} (shop cost {text('cost')}). "
        f"{inside[:1].upper()}{inside[1:]} {_action(rating, 'tube')} in the tubes, "
        f"and {outside} {_action(rating, 'shell')} in the shell. "
        f"It passes {text('duty')}, with a U of {text('overall_coefficient')}{',' if margin else ' and'} "
        f"a mean temperature difference of {text('mean_temperature_difference')}{margin}."
    )


def blocks(rating: Rating, display: Display) -> list[Block]:
    def text(name: str, source: Rating = rating) -> str:
        return figure(source, name, display)

    def listed(title: str, names: list[str] | tuple[str, ...]) -> Block:
        return Block(
            title, [], [[label(name), text(name)] for name in names if text(name) != "–" and name not in _LESSER]
        )

    def shares(title: str, prefix: str, names: list[str], total: float, total_name: str) -> Block:
        rows = [[label(name.removeprefix(prefix)), text(name), f"{100 * rating[name] / total:.1f} %"] for name in names]
        return Block(title, [], [*rows, [total_name, display.text(names[0], total), ""]])

    def both(name: str) -> list[str]:
        return [label(name), text(f"shell_{name}"), text(f"tube_{name}")]

    point, sides = design_of(rating).point, ["", "shell side", "tube side"]
    resistances = [name for name in in_group("Resistances") if name != "resistance_cleanliness" or rating[name]]
    parts = [name for name in in_group("Cost") if name.startswith("cost_")]
    zones = [[f"  {name} zones", text(f"{name}_pressure_drop"), ""] for name in ("crossflow", "window", "end")]
    drops = [
        [name, *both(f"{prefix}pressure_drop")[1:]]
        for name, prefix in (("bundle", "bundle_"), ("nozzles", "nozzle_"), ("total", ""))
    ]
    found = [
        Block("Streams", sides, [["fluid", point.shell_side.label, point.tube_side.label], *map(both, _STREAM)]),
        listed("Performance", in_group("Performance") + in_group("Target")),
        listed("Confidence", [name for name in in_group("Confidence") if not name.startswith("doubt_")]),
        shares(
            "Resistances, on the outside area", "resistance_", resistances, 1 / rating["overall_coefficient"], "1/U"
        ),
        Block("Pressure drop", sides, [drops[0], *zones, *drops[1:]]),
        listed("Shell-side flow", [name for name in in_group("Bell-Delaware") if not name.endswith("drop")]),
        listed("Geometry", in_group("Geometry")),
        listed("Construction", [*in_group("Construction"), *_CHECKS]),
        shares("Shop cost", "cost_", parts, rating["cost"] or 1, "total"),
        listed("Price", ("budget_price", "budget_price_low", "budget_price_high")),
        listed("Running", ("pumping_power", "lifetime_cost", "lifetime_price", "net_present_value")),
    ]
    if (service := design_of(rating).service).changes_phase:
        changing = [side for side, flow in service.flows.items() if flow.changes_phase]
        rows = [[label(name), *(text(f"{side}_{name}") for side in changing)] for name in _PHASES]
        found.insert(1, Block("Phases", ["", *(f"{side} side" for side in changing)], rows))
        found[2:2] = _curves(rating, display)
    if rating.case.formulas:
        found.append(Block("Formulas", [], [[name, text(name)] for name in rating.case.formulas]))
    if points := rating.operating_points:
        everywhere = [rating, *points]
        rows = [
            [label(name), *(text(name, p) for p in everywhere)] for name in (*_AT_EACH_POINT, *rating.case.formulas)
        ]
        qualities = [f"{side}_outlet_quality" for side, flow in service.flows.items() if flow.changes_phase]
        rows += [[label(name), *(text(name, p) for p in everywhere)] for name in qualities]
        rows.append(["verdict", *(p.verdict or "–" for p in everywhere)])
        rows.append(
            ["limits broken", *(", ".join(check.quantity for check in p.violations) or "none" for p in everywhere)]
        )
        found.append(
            Block(
                "Operating points",
                ["", "base", *(p.name for p in points)],
                [row for row in rows if set(row[1:]) != {"–"}],
            )
        )
    return found
