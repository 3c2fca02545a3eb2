"""The metals that a practice chooses for a case, and the least wall that goes with them."""

from hxopt.case.material import STEEL, STEELS, Material, material_name
from hxopt.case.practice import Practice, Tubes
from hxopt.case.schema import Case
from hxopt.case.sides import STREAMS
from hxopt.exchangers.conditions import TEMPERATURE_MARGIN
from hxopt.exchangers.let_down import let_down_temperature
from hxopt.search.catalogue.streams import is_liquid, solution_in, streams_of

_SEA_WATER = "MITSW"
_COLD_MARGIN = 5.0  # K below the coldest inlet


def chosen_metals(case: Case, practice: Practice) -> dict[str, str]:
    """For a case that names none."""
    streams, named = streams_of(case), case.construction.model_fields_set | case.optimise.variables.keys()
    if named & {"material", "tube_material", "channel_material"}:
        return {}
    inlets = [getattr(point, side).entering_temperature for point in case.points() for side in STREAMS]
    steel, found = case.all_materials()[STEEL], {}
    tough = steel.lowest_temperature or 0
    for name, stream in streams.items():
        if not stream.material and solution_in(stream) == _SEA_WATER and practice.materials.sea_water:
            found[f"{name}.material"] = practice.materials.sea_water
    if practice.materials.let_down and any(let_down_temperature(x) < tough for x in streams.values()):
        found["construction.material"] = practice.materials.let_down
    if max(inlets) + TEMPERATURE_MARGIN > steel.temperature[-1] and practice.materials.hot:
        found["construction.material"] = practice.materials.hot
    if (coldest := min(inlets) - _COLD_MARGIN) < tough and (cold := practice.materials.cold):
        fit = (name for name in cold if (_material(case, name).lowest_temperature or 0) <= coldest)
        found["construction.material"] = next(fit, cold[-1])
    halocarbon = any(x.is_halocarbon for x in streams.values())
    watery = any(x.is_watery and is_liquid(x) for x in streams.values())
    if practice.materials.halocarbon and halocarbon and watery and not any(x.material for x in streams.values()):
        return found or {"construction.tube_material": practice.materials.halocarbon}
    return found


def metal_named(case: Case, typed: str | None) -> str:
    return material_name(typed or case.construction.material, list(case.all_materials())) or STEEL


def _material(case: Case, typed: str | None) -> Material:
    return case.all_materials()[metal_named(case, typed)]


def metal_price(case: Case, typed: str | None) -> float:
    return _material(case, typed).price


def tube_metals(case: Case, chosen: dict[str, str]) -> list[str | None]:
    """Several, if that is a variable."""
    built, variables = case.construction, case.optimise.variables
    wetting = [x for name, stream in streams_of(case).items() if (x := chosen.get(f"{name}.material", stream.material))]
    stated = chosen.get("construction.tube_material", built.tube_material) or max(
        wetting, key=lambda x: metal_price(case, x), default=None
    )
    varied = variables.get("tube_material") or (None if stated else variables.get("material"))
    typed = (varied and varied.choices) or [stated or chosen.get("construction.material", built.material)]
    return [material_name(x, list(case.all_materials())) for x in typed]


def least_wall(tubes: Tubes, metals: list[str | None]) -> float:
    by_metal: dict[str | None, float | None] = dict.fromkeys(STEELS, tubes.steel_wall)
    by_metal["titanium"] = tubes.titanium_wall
    return max(by_metal.get(metal, tubes.alloy_wall) or 0.0 for metal in metals)
