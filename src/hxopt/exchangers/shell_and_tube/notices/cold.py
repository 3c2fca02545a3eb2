"""The warnings about a cold stream: which metal is too cold or which stream freezes, and what to change."""

from collections.abc import Iterator

import numpy as np

from hxopt.case.construction import MATERIALS
from hxopt.exchangers.shell_and_tube.design import Design
from hxopt.exchangers.shell_and_tube.mechanical import cold
from hxopt.support.errors import Notice
from hxopt.units.convert import celsius

_PARTS = ("shell and tube sheets", "tubes", "channels")


def _material_keys(design: Design, brittle: list[str]) -> list[str]:
    """The keys that set these parts' metals. A part that has no metal of its own follows `construction.material`."""
    case = design.case
    outside, inside = case.shell_side.material, case.tube_side.material
    own = {
        "material": True,
        "tube_material": case.construction.tube_material or outside or inside,
        "channel_material": case.construction.channel_material or outside or inside,
    }
    tables = {"material": case.stream_names["shell_side"]} if outside else {}
    return [f"{tables.get(key, 'construction')}.{key}" for key in brittle if own[key]]


def _brittle_notice(design: Design) -> Notice:
    materials, figures = design.case.all_materials(), design.figures
    temperatures = cold.part_temperatures(cold.coldest(figures.shell), cold.coldest(figures.tube))
    brittle: dict[str, tuple[str, str]] = {}
    for key, part, temperature in zip(MATERIALS, _PARTS, temperatures, strict=True):
        name = list(materials)[int(getattr(figures.construction, key))]
        if temperature < (lowest := materials[name].lowest_temperature or 0):
            brittle[key] = part, f"{name} is tough down to {celsius(lowest)}"
    parts, limits = (dict.fromkeys(words) for words in zip(*brittle.values(), strict=True))
    coldest = figures.checks.minimum_metal_temperature
    tough = [name for name, x in materials.items() if x.lowest_temperature and x.lowest_temperature <= coldest]
    choice = "a material of your own, with its lowest_temperature"
    if tough:
        choice = f'"{min(tough, key=lambda name: materials[name].price)}"'
    return Notice(
        "brittle",
        f"The metal gets as cold as {celsius(coldest)}, but {' and '.join(limits)} ({', '.join(parts)}). "
        f"Set {' and '.join(_material_keys(design, list(brittle)))} to {choice}.",
    )


def cold_notices(design: Design) -> Iterator[Notice]:
    if design.figures.checks.toughness_margin < 0:
        yield _brittle_notice(design)
    for side, other in (design.sides, design.sides[::-1]):
        if cold.freezing_margin(side.flow, side.means, other.figures, other.phases, design.figures.performance) < 0:
            wall, chill = (
                cold.coldest_wall(side.means, other.figures, other.phases, design.figures.performance),
                cold.coldest(other.figures),
            )
            own, others = (design.case.stream_names[f"{x.name}_side"] for x in (side, other))
            point = celsius(float(np.max(side.flow.freezing_point)))
            yield Notice(
                "freezing",
                f"{side.stated.label} freezes at {point}, and its clean wall gets as cold as "
                f"{celsius(wall)}. A faster flow warms the wall. To be safe, take a {own}.fluid "
                f"that stays liquid at {celsius(chill)}, or keep {others} above {point}.",
            )
