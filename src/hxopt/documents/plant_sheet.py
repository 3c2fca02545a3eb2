"""A plant search as tables of text, for the terminal and the report."""

from collections.abc import Iterable, Mapping

from hxopt.documents.sheet import Block
from hxopt.evaluation.rating import Rating
from hxopt.figures.display import Display, label
from hxopt.orc.accounts import PARTS, PUMPS
from hxopt.results.plant_front import PlantFront

_CYCLE = (
    *("fluid", "evaporating_pressure", "superheat", "pinch", "condensing_temperature", "condenser_pinch"),
    *("working_fluid_flow", "sink_flow", "source_outlet_temperature", "sink_outlet_temperature"),
    *("source_heat", "rejected_heat", "efficiency", "net_power", "net_electric_power", "generator_rating"),
)
_EXCHANGER = (
    *("tema_type", "hot_side", "parallel", "shells", "shell_diameter", "bays", "rows", "tube_length", "tube_count"),
    *("tube_diameter", "tube_passes", "area", "overall_coefficient", "target_duty", "overdesign"),
    *("hot_pressure_drop", "cold_pressure_drop", "face_velocity", "fan_power", "budget_price"),
)


def main_figures(run: PlantFront) -> tuple[str, ...]:
    return (
        "investment",
        *["annual_energy"] * bool(run.case.cycle.weather),
        "net_power",
        "specific_investment",
        "electricity_cost",
    )


def figure(run: PlantFront, name: str, display: Display, design: int | None = None) -> str:
    value = run.front[name].iloc[run.pick_index if design is None else design]
    return ("yes" if value else "no") if name == "recuperator" else display.text(run.kind_of(name), value)


def headline(run: PlantFront, display: Display) -> str:
    shown = {name: figure(run, name, display) for name in main_figures(run)}
    energy = f", or {shown['annual_energy']} a year," if "annual_energy" in shown else ""
    return (
        f"{shown['net_power']} net{energy} from {run.pick['fluid']} for {shown['investment']} installed: "
        f"{shown['specific_investment']}, and {shown['electricity_cost']}."
    )


def plants(run: PlantFront, display: Display, names: Iterable[str]) -> Block:
    names = list(dict.fromkeys(names))
    rows = [
        [f"{design}{' PICK' * (design == run.pick_index)}", *(figure(run, name, display, design) for name in names)]
        for design in range(len(run.front))
    ]
    return Block("The plants on the front", ["no.", *map(label, names)], rows)


def cycle(run: PlantFront, display: Display) -> Block:
    names = [name for name in dict.fromkeys([*_CYCLE, *run.variables]) if name in run.front]  # a release had fewer
    return Block("The pick's cycle", [], [[label(name), figure(run, name, display)] for name in names])


def exchangers(ratings: Mapping[str, Rating], display: Display) -> Block:
    named = [set(rating) for rating in ratings.values()]
    rows = [
        [
            label(name),
            *(
                display.text(name, x[name]) if name in own else ""
                for x, own in zip(ratings.values(), named, strict=True)
            ),
        ]
        for name in _EXCHANGER
        if any(name in own for own in named)
    ]
    return Block("The pick's exchangers", ["", *ratings], rows)


def shares(run: PlantFront, display: Display) -> dict[str, list[tuple[str, float, str]]]:
    """Where the money and the power go: for each part, its name, its share and its figure."""
    pick = run.pick

    def parts(values: Mapping[str, float], whole: str) -> list[tuple[str, float, str]]:
        return [(label(name), x / pick[whole], display.text(run.kind_of(whole), x)) for name, x in values.items() if x]

    electric = pick.get("net_electric_power", pick["net_power"])
    powers = {"net": electric} | {name: pick.get(f"{name}_power", 0) for name in (*PUMPS, "fan")}
    return {
        "Where the money goes, installed": parts({x: pick.get(f"{x}_investment", 0) for x in PARTS}, "investment"),
        "Where the turbine's power goes, at the design point": parts(
            powers | {"generator and motors": pick["net_power"] - electric}, "turbine_power"
        ),
    }
