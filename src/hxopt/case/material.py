"""Materials: the bundled ones, and those that a case adds under `[materials.NAME]`."""

import tomllib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Annotated

from hxopt.case.fields import Number, Section, flag, fold, key
from hxopt.support.errors import suggest
from hxopt.units import kinds as k

Column = tuple[float, ...] | None
STEELS = STEEL, COLD_STEEL = "carbon-steel", "low-temperature-steel"  # they rust, and are worked as no alloy is


class Material(Section):
    density: Annotated[float, key(k.DENSITY, "density")]
    conductivity: Annotated[float, key(k.CONDUCTIVITY, "thermal conductivity")]
    modulus: Annotated[float, key(k.STRESS, "Young's modulus")]
    temperature: Annotated[tuple[float, ...], key(k.TEMPERATURE, "rising; the first is cold", many=True)]
    strength: Annotated[tuple[float, ...], key(k.STRESS, "proof strength at each temperature", many=True)]
    allowable_stress: Annotated[
        Column,
        key(k.STRESS, "the code's, where it is below strength / 1.5; one, or one at each temperature", many=True),
    ] = None
    relative_modulus: Annotated[Column, key(k.RATIO, "at each temperature, over `modulus`", many=True)] = None
    relative_conductivity: Annotated[Column, key(k.RATIO, "at each temperature, over `conductivity`", many=True)] = None
    price: Annotated[float, key(k.MASS_PRICE, "of plate and tube", least=0)]
    minimum_wall: Annotated[float, key(k.LENGTH, "thinnest tube wall")] = 0.9e-3
    lowest_temperature: Annotated[Number, key(k.TEMPERATURE, "below which it may be brittle; else unchecked")] = None
    highest_fin: Annotated[float, key(k.LENGTH, "that can be rolled from its tubes", least=0)] = 1.6e-3
    expansion: Annotated[float, key(k.RATIO, "thermal expansion, over that of carbon steel")] = 1.0
    ferrous: Annotated[bool, flag("takes TEMA's longer spans, as steels and nickel alloys do")] = True
    source: Annotated[str, key(k.TEXT, "where the figures come from")] = ""

    def problems(self) -> list[str]:
        for name in ("strength", "allowable_stress", "relative_modulus", "relative_conductivity"):
            count = len(getattr(self, name) or self.temperature)
            if count != len(self.temperature) and (name, count) != ("allowable_stress", 1):
                return [f".{name} has {count} values for {len(self.temperature)} temperatures"]
        return [] if sorted(set(self.temperature)) == list(self.temperature) else [".temperature must rise"]


@cache
def bundled_materials() -> dict[str, Material]:
    """Priced in euros."""
    text = files(__package__).joinpath("materials.toml").read_text(encoding="utf-8")
    return {name: Material.model_validate(table) for name, table in tomllib.loads(text).items()}


_OTHER_NAMES = {
    "steel": STEEL,
    "p265gh": STEEL,
    "ltcs": COLD_STEEL,
    "low_temperature_carbon_steel": COLD_STEEL,
    "2205": "duplex",
    "brass": "admiralty-brass",
    "admiralty": "admiralty-brass",
    "cupronickel": "copper-nickel",
    "90/10_copper_nickel": "copper-nickel",
    "copper_nickel_90/10": "copper-nickel",
    "copper_nickel_90_10": "copper-nickel",
}


def material_name(typed: str, known: list[str]) -> str | None:
    """The known material that `typed` spells: "316", "SS316" and "316 stainless steel" are one."""
    by_fold = {fold(name): name for name in known}
    words = fold(typed)
    grade = "".join(word for word in words.removeprefix("ss").split("_") if word not in ("stainless", "steel"))
    return by_fold.get(words) or _OTHER_NAMES.get(words) or by_fold.get(f"stainless_{grade}") or by_fold.get(grade)


def unknown_materials(typed: Iterable[tuple[str, str | None]], known: list[str]) -> list[str]:
    """A problem for each key whose value is no material."""
    return [
        f'.{place} = "{name}" is not a known material{suggest(name, known)}'
        for place, name in typed
        if name is not None and not material_name(name, known)
    ]
