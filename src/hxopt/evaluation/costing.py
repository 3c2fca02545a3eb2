"""The cost and mass quantities."""

import numpy as np

from hxopt.arrays import Array, Values, given_or
from hxopt.cost import parts
from hxopt.cost.extras import extras
from hxopt.cost.prices import Rates, annuity
from hxopt.evaluation.construction import Construction
from hxopt.evaluation.inputs import Inputs
from hxopt.geometry.exchanger import Exchanger
from hxopt.quantities import SIDES

_WATER = 1000.0  # kg/m³


def shop_cost(unit: Exchanger, construction: Construction, built: Values) -> Values:
    inputs, metal, tube_metal = construction.inputs, construction.metal, construction.tube_metal

    def given(key: str) -> Array:
        return inputs[f"costs.{key}"]

    same_metal = metal.code == tube_metal.code
    price = given_or(given("material_price"), metal.of("price"))
    tube_price = given_or(given("tube_price"), np.where(same_metal, price, tube_metal.of("price")))
    density, tube_density = metal.of("density"), tube_metal.of("density")
    rates = Rates(
        metal=price * density,
        tube_metal=tube_price * tube_density,
        weld=given("welding_price"),
        roll=given("rolling_price"),
        chamfer=given("chamfering_price") / given("chamfering_speed"),
        cut=given("cutting_price") / given("cutting_speed"),
        drill=given("drilling_price") / given("drilling_speed"),
    )
    sizes = map(given, ("scrap", "plate_length", "plate_width", "pipe_stock", "tube_stock"))
    work = parts.main_parts(unit, built, parts.Stock(inputs.case.costs.stock == "whole", *sizes))
    work["extras"] = extras(unit, built, clad=~same_metal)
    factor = unit.shells * given("overhead")
    costs = {f"cost_{name}": rates.price(part) * factor for name, part in work.items()}
    costs["cost_extras"] *= inputs.case.costs.extras
    mass = unit.shells * sum(part.finished * density + part.tube_finished * tube_density for part in work.values())
    inside = parts.disc(unit.shell_diameter) * (parts.shell_length(unit) + parts.ends(unit) * built["channel_length"])
    inside -= work["tubes"].tube_finished + work["baffles"].finished
    return costs | {
        "cost": np.sum(list(costs.values()), axis=0),
        "mass": mass,
        "flooded_mass": mass + unit.shells * inside * _WATER,
    }


def running_cost(inputs: Inputs, cost: Array, rated: Values) -> Values:
    """An isothermal stream's pressure drop is unknown, and counts as nothing."""
    hydraulic = np.nansum(
        [rated[f"{side}_mass_flow"] * rated[f"{side}_pressure_drop"] / rated[f"{side}_mean_density"] for side in SIDES],
        axis=0,
    )
    power = hydraulic / inputs["costs.pump_efficiency"]
    seconds = inputs["costs.operating_hours"] * annuity(inputs["costs.years"], inputs["costs.discount_rate"])
    lifetime = cost + power * seconds * inputs["costs.electricity_price"]
    return {
        "pumping_power": power,
        "lifetime_cost": lifetime,
        "net_present_value": rated["duty"] * seconds * inputs["costs.heat_value"] - lifetime,
    }
