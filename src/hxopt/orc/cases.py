"""A plant's exchangers as ordinary cases, each with a duty for its target."""

from typing import Any

from hxopt.case.cycle import Cycle, CycleCase, Supply
from hxopt.case.practice import NONE, USUAL
from hxopt.case.read import load_practice
from hxopt.case.search import Variable
from hxopt.case.stream import Stream
from hxopt.case.write import to_dict
from hxopt.exchangers.air_cooler.keys import OF_SHELLS
from hxopt.exchangers.registry import KINDS
from hxopt.orc.services import PlantCycle, Service, sink_flow_at
from hxopt.orc.supply import pressure_of
from hxopt.orc.year import sink_temperatures
from hxopt.quantities import SIDES
from hxopt.search.catalogue.allocation import needs_brushing
from hxopt.search.catalogue.habits import rule_names
from hxopt.support.errors import CaseError, suggest
from hxopt.units.kinds import ZERO_CELSIUS

_HOT_DAY = ZERO_CELSIUS + 45  # air that any air-cooled plant is built for
_WARMER_SINK, _SPARE = 15.0, 5.0  # K over the design's sink, and in hand beyond the warmest


def drop_names(spec: Cycle, name: str) -> tuple[str, str]:
    """What an exchanger's rating calls the working fluid's drop and the supply's."""
    if name != "condenser":
        return "cold_pressure_drop", "hot_pressure_drop"
    return "hot_pressure_drop", "air_pressure_drop" if spec.is_air_cooled else "cold_pressure_drop"


def pinch_range(case: CycleCase) -> tuple[float, float]:
    """Of an air-cooled condenser, whose own search chooses the air's flow, and with it the pinch."""
    variable = case.optimise.variables.get("condenser_pinch", Variable(case.cycle.condenser_pinch))
    ends = variable.choices or (variable.min or 0.0, variable.max or 0.0)
    return (ends[0], float("inf")) if not ends[-1] or min(ends) == max(ends) else (min(ends), max(ends))


def rules_of(case: CycleCase, air_cooler: bool) -> list[str]:
    """Those that the case waives, and that this kind of exchanger has."""
    if not case.waive or case.practice == NONE:
        return []
    practice = load_practice(case.practice or USUAL)
    plain, air = (rule_names(KINDS[kind].catalogue.practised(practice)) for kind in ("", "air"))
    if strays := [rule for rule in case.waive if rule not in plain + air]:
        raise CaseError(f'waive = "{strays[0]}" is no rule of the practice{suggest(strays[0], plain + air)}')
    return [rule for rule in case.waive if rule in (air if air_cooler else plain)]


def _supply(stream: Supply, fluid: Any, flow: float, temperature: float, lost: float = 0.0) -> dict[str, Any]:
    own = {"cleaning": stream.cleaning, "material": stream.material}
    return {name: x for name, x in own.items() if x} | {
        "fluid": fluid,
        "mass_flow": f"{flow:.8g} kg/s",
        "inlet_temperature": f"{temperature:.8g} K",
        "inlet_pressure": f"{pressure_of(stream) - lost:.0f} Pa",
        "fouling": f"{stream.fouling} m2K/W",
    }


def for_kettles(case: CycleCase) -> CycleCase | None:
    """The case held to no superheat, if its range allows that and only a kettle keeps its source in the tubes."""
    source, free = case.cycle.source, case.optimise.variables.get("superheat")
    if (
        not free
        or min(free.choices or [free.min or 0]) > 0
        or case.practice == NONE
        or "cleaning" in (case.waive or ())
    ):
        return None
    fluid = to_dict(case)["cycle"]["source"]["fluid"]
    stream = Stream.model_validate(_supply(source, fluid, source.mass_flow, source.inlet_temperature))
    if not needs_brushing(stream, load_practice(case.practice or USUAL).fouling):
        return None
    variables = case.optimise.variables | {"superheat": Variable(choices=(0.0,))}
    return case.model_copy(update={"optimise": case.optimise.model_copy(update={"variables": variables})})


def _air(case: CycleCase, cycle: PlantCycle) -> dict[str, Any]:
    sink = case.cycle.sink
    assert sink
    place = {"inlet_pressure": f"{sink.inlet_pressure} Pa"} if sink.inlet_pressure else {}
    air = {"inlet_temperature": f"{sink.inlet_temperature:.8g} K", "fouling": f"{sink.fouling} m2K/W"}
    air |= {"lowest_temperature": f"{min([sink.inlet_temperature, *sink_temperatures(case.cycle)]):.5g} K"}
    flows = zip(("min", "max"), (sink_flow_at(cycle, pinch) for pinch in pinch_range(case)), strict=True)
    return {
        "air": air | (place or {"altitude": f"{sink.altitude or 0} m"}),
        "limits": {"air_mass_flow": {end: f"{flow:.6g} kg/s" for end, flow in flows if flow < float("inf")}},
    }


def _warmest_rise(spec: Cycle) -> float:
    """Of the condensing temperature over the design's, whose pressure the low side must hold."""
    assert spec.sink
    usual = spec.sink.inlet_temperature
    warmest = max(usual + _WARMER_SINK, _HOT_DAY * spec.is_air_cooled, *sink_temperatures(spec))
    return warmest - usual + _SPARE


def exchanger_case(case: CycleCase, cycle: PlantCycle, service: Service, capped: bool) -> dict[str, Any]:
    """`capped` holds the working fluid's drops to the cycle's."""
    loop, spec, name, curve = cycle.loop, cycle.loop.spec, service.name, service.curve
    assert spec.sink
    written, by_air = to_dict(case.model_copy(update={"cycle": spec})), name == "condenser" and spec.is_air_cooled
    fluid, source, sink = (x["fluid"] for x in (written["cycle"], written["cycle"]["source"], written["cycle"]["sink"]))

    def working(pressure: float, drop: float, **state: Any) -> dict[str, Any]:
        stream = {"fluid": fluid, "mass_flow": f"{loop.flow:.8g} kg/s", "inlet_pressure": f"{pressure:.0f} Pa"}
        cap = {"allowed_pressure_drop": f"{drop:.0f} Pa"} if capped else {}
        return stream | state | cap | {"fouling": f"{spec.fouling} m2K/W"}

    construction, entering = written["construction"], (service.inlet_pressure, service.drop.working)
    if name == "condenser":
        quality, temperature = loop.exhaust_quality, loop.spent.temperature
        state = {"inlet_quality": quality} if quality <= 1 else {"inlet_temperature": f"{temperature} K"}
        streams = {"hot_stream": working(*entering, phase_change=True, **state)}
        construction = {"saturation_margin": f"{_warmest_rise(spec):.4g} K"} | construction
        water = _supply(spec.sink, sink, cycle.sink_flow, spec.sink.inlet_temperature)
        streams |= _air(case, cycle) if by_air else {"cold_stream": water}
    else:
        hot, cold = (f"{temperature:.8g} K" for temperature in (curve.supply[-1], curve.working[0]))
        lost = cycle.evaporator.drop.supply if name == "preheater" else 0.0
        streams = {
            "hot_stream": working(loop.corners.turbine_outlet.pressure, service.drop.supply, inlet_temperature=hot)
            if name == "recuperator"
            else _supply(spec.source, source, spec.source.mass_flow, curve.supply[-1], lost),
            "cold_stream": working(*entering, phase_change=name == "evaporator", inlet_temperature=cold),
        }
    if (
        name == "evaporator" and spec.superheat
    ):  # a pool cannot superheat, so a fouling source may have to take the shell
        streams["optimise"] = {"variables": {"hot_side": {"choices": list(SIDES)}}}
    not_its_own = ("site_investment", *(OF_SHELLS if by_air else ["fan_efficiency"]))
    tables = {"construction": construction, "costs": written["costs"]}
    shared = {table: {key: x for key, x in keys.items() if key not in not_its_own} for table, keys in tables.items()}
    practice = {key: x for key, x in (("practice", case.practice), ("waive", rules_of(case, by_air))) if x}
    title = f"{case.title}: {name}" if case.title else name.capitalize()
    return {"format": 2, "title": title, "duty": f"{service.duty:.8g} W"} | streams | shared | practice
