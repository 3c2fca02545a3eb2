"""Where a plant's power and money go."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hxopt.case.costs import PlantCosts
from hxopt.case.cycle import Cycle
from hxopt.cost import machines
from hxopt.cost.machines import INSTALLED
from hxopt.cost.prices import annuity
from hxopt.orc.drops import EXCHANGERS
from hxopt.orc.services import PlantCycle
from hxopt.orc.turbine import size_of
from hxopt.support.arrays import Amount
from hxopt.units import kinds as k

TOWER_LIFT = 1.2e5  # Pa, up to its nozzles
TOWER_FANS = 0.01  # their power, over the design's rejected heat
PUMPS = ("feed_pump", "source_pump", "sink_pump")
PARTS = (*EXCHANGERS, "tower", "turbine", "generator", *PUMPS, "site")
COLUMNS = {
    "investment": k.MONEY,
    "annual_energy": k.ENERGY,
    "net_power": k.ELECTRIC_POWER,
    "net_electric_power": k.ELECTRIC_POWER,
    "specific_investment": k.POWER_PRICE,
    "electricity_cost": k.ENERGY_PRICE,
    "lost_hours": k.TIME,
    "efficiency": k.SHARE,
    "source_heat": k.POWER,
    "rejected_heat": k.POWER,
    **{f"{name}_power": k.ELECTRIC_POWER for name in ("turbine", *PUMPS, "fan")},
    "fan_speed": k.SHARE,
    "generator_rating": k.ELECTRIC_POWER,
    "turbine_stages": k.RATIO,
    "turbine_size": k.LENGTH,
    "working_fluid_flow": k.MASS_FLOW,
    "sink_flow": k.MASS_FLOW,
    "source_outlet_temperature": k.TEMPERATURE,
    "sink_outlet_temperature": k.TEMPERATURE,
    **{f"{name}_duty": k.POWER for name in EXCHANGERS},
    **{f"{name}_investment": k.MONEY for name in PARTS},
    **{f"{name}_area": k.AREA for name in EXCHANGERS},
    **{name: declared.kind for name, declared in Cycle.declared().items()},
    "closeness": k.RATIO,
}


def installation_factor(spec: Cycle, exchanger: str) -> float:
    return INSTALLED["air_cooler" if exchanger == "condenser" and spec.is_air_cooled else "exchanger"]


def cooling_power(spec: Cycle, costs: PlantCosts, volume_flow: Amount, drop: Amount, heat: float) -> dict[str, Any]:
    """What it takes to move the sink. `heat` is what the design rejects."""
    assert spec.sink
    if spec.is_air_cooled:
        return {"sink_pump_power": 0 * drop, "fan_power": volume_flow * drop / costs.fan_efficiency}
    return {
        "sink_pump_power": volume_flow * (drop + TOWER_LIFT * spec.sink.tower) / costs.pump_efficiency,
        "fan_power": 0 * drop + TOWER_FANS * heat * spec.sink.tower,
    }


def net_powers(spec: Cycle, powers: Mapping[str, Any]) -> dict[str, Any]:
    """The turbine's and the pumps' powers are at their shafts, and the fans' at their motors."""
    turbine, pumps, fans = powers["turbine_power"], sum(powers[f"{x}_power"] for x in PUMPS), powers["fan_power"]
    return {
        "net_power": turbine - pumps - fans,
        "net_electric_power": turbine * spec.generator_efficiency - pumps / spec.motor_efficiency - fans,
    }


def yearly_cost(investment: float, costs: PlantCosts) -> float:
    return investment * (1 / float(annuity(np.array(costs.years), np.array(costs.discount_rate))) + machines.UPKEEP)


def accounts(cycle: PlantCycle, prices: Mapping[str, float], costs: PlantCosts) -> dict[str, float]:
    """The figures of a plant that runs at its design point all year, given its exchangers' prices."""
    loop, spec, drops, rejected = cycle.loop, cycle.loop.spec, cycle.drops, cycle.condenser.duty
    assert spec.sink
    pumped = cycle.source_volume_flow * (drops.preheater.supply + drops.evaporator.supply)
    powers = {
        "turbine_power": loop.flow * loop.corners.turbine_work,
        "feed_pump_power": loop.flow * loop.corners.pump_work,
        "source_pump_power": pumped / costs.pump_efficiency,
    } | cooling_power(spec, costs, cycle.sink_volume_flow, drops.condenser.supply, rejected)
    net, turbine = net_powers(spec, powers), size_of(loop)
    rating = powers["turbine_power"] * spec.generator_efficiency * (1 + spec.generator_margin)

    dollar = costs.index / machines.DOLLARS_PER_EURO * (costs.exchange_rate or 1)
    installed = {name: installation_factor(spec, name) * prices.get(name, 0.0) for name in EXCHANGERS}
    bought = machines.tower(rejected) * spec.sink.tower, machines.turbine(*turbine), machines.generator(max(rating, 0))
    installed |= zip(("tower", "turbine", "generator"), INSTALLED["machine"] * dollar * np.array(bought), strict=True)
    installed |= {name: INSTALLED["pump"] * dollar * machines.pump(powers[f"{name}_power"]) for name in PUMPS}
    installed |= {"sink_pump": installed["sink_pump"] * (not spec.is_air_cooled), "site": costs.site_investment}
    investment, heat = sum(installed.values()), cycle.preheater.duty + cycle.evaporator.duty
    figures = {
        "investment": investment,
        **net,
        "annual_energy": net["net_electric_power"] * costs.operating_hours,
        "specific_investment": investment / net["net_power"],
        "electricity_cost": yearly_cost(investment, costs) / (net["net_power"] * costs.operating_hours),
        "efficiency": net["net_power"] / heat,
        "source_heat": heat,
        "rejected_heat": rejected,
        **powers,
        "generator_rating": rating,
        "turbine_stages": turbine.stages,
        "turbine_size": turbine.size,
        "working_fluid_flow": loop.flow,
        "sink_flow": cycle.sink_flow,
        "source_outlet_temperature": cycle.preheater.curve.supply[0],
        "sink_outlet_temperature": cycle.condenser.curve.supply[-1],
        **{f"{name}_duty": 0.0 for name in EXCHANGERS},
        **{f"{service.name}_duty": service.duty for service in cycle.services},
        **{f"{name}_investment": x for name, x in installed.items()},
    }
    return {name: float(x) for name, x in figures.items()}
