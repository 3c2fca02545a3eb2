"""An air cooler's rating as a headline and as tables of text."""

from collections.abc import Iterable

from hxopt.documents.sheet import Block, figure
from hxopt.evaluation.rating import Rating
from hxopt.figures.display import Display, counted, label
from hxopt.quantities.air_cooler import Air, BayCost, Bays, Headers
from hxopt.quantities.common import Budget, ByPhase, Masses, Resistances, Running

_PERFORMANCE = (
    *("duty", "target_duty", "area", "required_area", "overdesign", "confidence", "effectiveness"),
    *("overall_coefficient", "clean_coefficient", "mean_temperature_difference", "f_correction", "clean_duty"),
)
_HOT = (
    *("mass_flow", "inlet_temperature", "outlet_temperature", "inlet_pressure", "pressure_drop"),
    *("nozzle_pressure_drop", "velocity", "reynolds", "coefficient", "wall_temperature"),
)
_AIR = ("shell_inlet_temperature", "shell_inlet_pressure", "shell_reynolds", *Air.__annotations__)
AT_EACH_POINT = (
    *("duty", "target_duty", "overdesign", "tube_mass_flow", "tube_inlet_temperature", "tube_outlet_temperature"),
    *("tube_pressure_drop", "shell_inlet_temperature", "air_outlet_temperature", "air_mass_flow"),
    *("air_bundle_pressure_drop", "fan_power", "winter_wall_temperature"),
)


def title_of(name: str) -> str:
    return label(name.removeprefix("cost_").removeprefix("resistance_").replace("shell_", "air_")).replace(
        "channel", "header"
    )


def headline(rating: Rating, display: Display) -> str:
    def text(name: str) -> str:
        return figure(rating, name, display)

    hot, several = rating.case.tube_side, rating["bays"] > 1
    action = "condenses" if rating["tube_two_phase_duty"] > 0 else "is cooled"
    margin = f", with a margin of {round(100 * rating['overdesign'], 1) + 0:.1f} %" * bool(rating["overdesign"] > -1)
    return (
        f"{counted(rating['bays'], 'bay')} of {text('bay_width')} by {text('overall_tube_length')}"
        f"{', each' * several} with {counted(rating['rows'], 'row')} of {rating['tubes_per_row']} finned tubes in "
        f"{counted(rating['tube_passes'], 'pass')} and {counted(rating['fans'], 'fan')} of {text('fan_diameter')}, "
        f"for a budget price of {text('budget_price')}. The hot stream, {hot.name or hot.label}, {action} in the tubes "
        f"and gives {text('duty')} to the air{margin}. "
        f"U is {text('bare_coefficient')} on {text('bare_area')} of bare tube, at a mean difference of "
        f"{text('mean_temperature_difference')}. "
        f"The fans take {text('fan_power')}, which is the least certain figure."
    )


def blocks(rating: Rating, display: Display) -> list[Block]:
    def listed(title: str, names: Iterable[str], prefix: str = "") -> Block:
        rows = [[title_of(name), figure(rating, prefix + name, display)] for name in names]
        return Block(title, [], [row for row in rows if row[1] != "–"])

    points, phases = (rating, *rating.operating_points), ("inlet_quality", "outlet_quality", *ByPhase.__annotations__)
    at_each = [[title_of(name), *(figure(point, name, display) for point in points)] for name in AT_EACH_POINT]
    found = [
        listed("Performance", _PERFORMANCE),
        listed(
            f"Hot stream: {rating.case.tube_side.label}",
            (*_HOT, *phases * rating.case.tube_side.changes_phase),
            "tube_",
        ),
        listed("Air and fans", _AIR),
        Block("Operating points", ["", *(x.name or "base" for x in points)], at_each * (len(points) > 1)),
        listed("Resistances, on the finned area", Resistances.__annotations__),
        listed("Bays", (name for name in Bays.__dataclass_fields__ if name not in ("tube_nozzle", "fan_coverage_cap"))),
        listed("Construction", (*Headers.__annotations__, *Masses.__annotations__)),
        listed("Shop cost", BayCost.__annotations__),
        listed("Price and running", (*Budget.__annotations__, *Running.__annotations__)),
        listed("Formulas", rating.case.formulas),
    ]
    return [block for block in found if block.rows]
