"""The figures of the organic Rankine cycle round the preheater."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hxopt.case.cycle import CycleCase
from hxopt.case.fields import AUTO
from hxopt.case.read import Source, load
from hxopt.concept.result import Result
from hxopt.fluids.limits import lowest_text
from hxopt.fluids.table import ROUNDING
from hxopt.orc.loop import HIGHEST, Curve, Loop, close_loop
from hxopt.orc.supply import about
from hxopt.orc.working_fluid import State
from hxopt.support.errors import NoSolution, Notice
from hxopt.units import kinds as k
from hxopt.units.convert import celsius


@dataclass(frozen=True)
class CycleResult(Result):
    """In plain values, so that it can be sent to another process."""

    case: CycleCase
    states: dict[str, State]
    heating: Curve
    path: list[State]
    dome: list[State]

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "states": [{"name": name, **state._asdict()} for name, state in self.states.items()]
        }


def cycle(case: Source, changes: Mapping[str, Any] | None = None) -> CycleResult:
    """The states, duties and power of the cycle in a file or dict. `changes` is as for `load_case`."""
    loaded = load(CycleCase, case, changes)
    loop = close_loop(loaded.cycle)
    with about("cycle.fluid"):
        for state in (loop.corners.turbine_inlet, loop.condensate):
            loop.fluid.substance.checked_bend(state.pressure)
    states = {name.replace("_", " "): state for name, state in loop.corners._asdict().items()}
    curves = loop.heating(loop.heated), loop.path(), loop.dome()
    return CycleResult(_figures(loop), loaded, states, *curves, warnings=_warnings(loop))


def _figures(loop: Loop) -> dict[str, tuple[float, k.Kind]]:
    pump_in, pump_out, liquid, vapour, hot, exhaust = loop.corners
    flow, heating, feed = loop.flow, loop.heating(loop.heated), loop.heated[0]
    turbine, pump = flow * loop.corners.turbine_work, flow * loop.corners.pump_work
    if turbine <= pump:
        raise NoSolution(
            "the pump takes more than the turbine gives; change cycle.evaporating_pressure or the efficiencies"
        )
    recuperated = {
        "recuperator_duty": (flow * (feed.enthalpy - pump_out.enthalpy), k.POWER),
        "preheater_inlet_temperature": (feed.temperature, k.TEMPERATURE),
    }
    return {
        "working_fluid_flow": (flow, k.MASS_FLOW),
        "evaporating_pressure": (liquid.pressure, k.PRESSURE),
        "evaporating_temperature": (liquid.temperature, k.TEMPERATURE),
        "condensing_pressure": (exhaust.pressure, k.PRESSURE),
        "pump_outlet_temperature": (pump_out.temperature, k.TEMPERATURE),
        "turbine_inlet_temperature": (hot.temperature, k.TEMPERATURE),
        "turbine_outlet_temperature": (exhaust.temperature, k.TEMPERATURE),
        "turbine_outlet_quality": (min(loop.exhaust_quality, 1.0), k.SHARE),
        "source_evaporator_inlet_temperature": (loop.source_temperature(vapour), k.TEMPERATURE),
        "source_preheater_inlet_temperature": (loop.source_temperature(liquid), k.TEMPERATURE),
        "source_outlet_temperature": (loop.source_temperature(feed), k.TEMPERATURE),
        "pinch": (float((heating.supply - heating.working).min()), k.DIFFERENCE),
        "preheater_duty": (flow * (liquid.enthalpy - feed.enthalpy), k.POWER),
        "evaporator_duty": (flow * (vapour.enthalpy - liquid.enthalpy), k.POWER),
        "superheater_duty": (flow * (hot.enthalpy - vapour.enthalpy), k.POWER),
        "condenser_duty": (flow * (loop.spent.enthalpy - pump_in.enthalpy), k.POWER),
        **(recuperated if loop.spec.recuperator else {}),
        "turbine_power": (turbine, k.POWER),
        "pump_power": (pump, k.POWER),
        "net_power": (turbine - pump, k.POWER),
        "efficiency": (float((turbine - pump) / heating.heat[-1]), k.SHARE),
    }


def _warnings(loop: Loop) -> list[Notice]:
    spec, fluid, hot, warnings = loop.spec, loop.fluid, loop.corners.turbine_inlet, []
    if (quality := loop.exhaust_quality) < 1:
        warnings.append(
            Notice(
                "wet_exhaust",
                f"The turbine exhaust is wet, with {1 - quality:.1%} liquid; "
                "raise cycle.superheat or lower the pressure.",
            )
        )
    if spec.evaporating_pressure == AUTO and hot.pressure > (HIGHEST - 0.005) * fluid.critical_pressure:
        warnings.append(
            Notice(
                "near_critical",
                f"The power still rises at {HIGHEST:.0%} of the critical pressure, where the search ends.",
            )
        )
    if hot.temperature > fluid.highest:
        warnings.append(
            Notice(
                "extrapolated",
                f"The turbine inlet is past the range of {fluid.label}'s model, {celsius(fluid.highest)}.",
            )
        )
    envelope, outlet = loop.source.table.envelope, loop.source_temperature(loop.heated[0])
    if outlet < envelope.lowest + ROUNDING:
        limit = lowest_text(loop.source.fluid.label, envelope)
        warnings.append(Notice("fluid_data", f"The source is cooled no further than {limit}, which limits the power."))
    elif outlet < loop.source.table.own_data[0] or spec.source.inlet_temperature > loop.source.table.own_data[1]:
        warnings.append(Notice("extrapolated", f"The data of {loop.source.fluid.label} are extrapolated."))
    return warnings
