"""A practice: the habits of a trade or a firm, as a file of defaults, limits and catalogues."""

from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any

from pydantic import ValidationInfo

from hxopt.case.fields import Number, Section, fold, key
from hxopt.support.errors import suggest
from hxopt.units import kinds as k

NONE, USUAL = "none", "general"
Table = dict[str, Any]  # as typed; it is read once it has joined a case


@cache
def bundled_practices() -> dict[str, Path]:
    folder = Path(str(files(__package__))) / "practices"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def read_name(typed: str | None, info: ValidationInfo) -> str | None:
    """A bundled practice's name, or the whole path of a file. Only a search opens that."""
    names = [*bundled_practices(), NONE]
    if typed is None or fold(typed) in names:
        return typed and fold(typed)
    path = Path(typed.replace("\\", "/"))
    if not path.suffix and len(path.parts) < 2:
        raise ValueError(f"is neither a bundled practice nor the name of a .toml file{suggest(typed, names)}")
    return str(((info.context or {}).get("folder", Path()) / path).absolute())


class Tubes(Section):
    steel_wall: Annotated[Number, key(k.LENGTH, "the least wall in carbon steel", most=0.02)] = None
    alloy_wall: Annotated[Number, key(k.LENGTH, "in any other metal but titanium", most=0.02)] = None
    titanium_wall: Annotated[Number, key(k.LENGTH, "in titanium", most=0.02)] = None
    steel_diameter: Annotated[Number, key(k.LENGTH, "the smallest tube in carbon steel", most=0.1)] = None
    longest: Annotated[Number, key(k.LENGTH, "the longest tube")] = None
    longest_removable: Annotated[Number, key(k.LENGTH, "that of a bundle which can be pulled")] = None


class Fouling(Section):
    water: Annotated[
        Number, key(k.RESISTANCE, "from which water is cleaned mechanically, and goes in the tubes", least=0)
    ] = None
    cooling_water: Annotated[Number, key(k.RESISTANCE, "the same, for water that takes up heat", least=0)] = None
    brines: Annotated[
        tuple[str, ...], key(k.TEXT, "CoolProp's solutions that always count as such water", many=True)
    ] = ()
    others: Annotated[Number, key(k.RESISTANCE, "from which any other stream is cleaned mechanically", least=0)] = None
    claiming_pressure: Annotated[Number, key(k.PRESSURE, "from which the other stream may take the tubes")] = None
    stainless_temperature: Annotated[
        Number, key(k.TEMPERATURE, "above which stainless tubes would crack in it, and give no such claim")
    ] = None
    tube_velocity: Annotated[Number, key(k.VELOCITY, "the least for a brine in the tubes, unless it is viscous")] = None
    shell_velocity: Annotated[Number, key(k.VELOCITY, "the least, for such water in the shell")] = None


class Materials(Section):
    sea_water: Annotated[str | None, key(k.TEXT, "of what sea water wets")] = None
    halocarbon: Annotated[str | None, key(k.TEXT, "of the tubes between such a refrigerant and water")] = None
    hot: Annotated[str | None, key(k.TEXT, "where a design would pass the end of carbon steel's data")] = None
    cold: Annotated[
        tuple[str, ...], key(k.TEXT, "where a stream is too cold for carbon steel: the first that is tough", many=True)
    ] = ()
    let_down: Annotated[str | None, key(k.TEXT, "where depressuring would chill carbon steel too far")] = None


class Defaults(Section):
    catalogue: Table = {}
    limits: Table = {}
    geometry: Table = {}
    construction: Table = {}
    methods: Table = {}


class AirCoolers(Defaults):
    tubes: Tubes = Tubes.model_construct()


class Practice(Defaults):
    title: Annotated[str, key(k.TEXT, "what it is for")] = ""
    margin: Annotated[
        Number, key(k.SHARE, "unless the case has one, or a limit on its confidence or overdesign", least=0, most=10)
    ] = None
    novelty: Annotated[
        float, key(k.SHARE, "what each departure from the plainest unit must save", least=0, most=0.5)
    ] = 0.0
    tube_pressure: Annotated[
        Number, key(k.PRESSURE, "from which a stream goes in the tubes, at three times the other's pressure or more")
    ] = None
    preferences: Table = {}
    tubes: Tubes = Tubes.model_construct()
    fouling: Fouling = Fouling.model_construct()
    materials: Materials = Materials.model_construct()
    us: Defaults = Defaults.model_construct()
    air_cooler: AirCoolers = AirCoolers.model_construct()

    def problems(self) -> list[str]:
        idle = self.preferences and not self.novelty
        return ['preferences need a novelty, which is what breaking one must save; say novelty = "5 %"'] * bool(idle)
