"""The shop cost, the budget price and the masses of a unit."""

from dataclasses import replace

import numpy as np

from hxopt.cost import budget
from hxopt.cost.prices import Rates
from hxopt.exchangers.input_records import CostInputs
from hxopt.exchangers.metal import Metal, Metals
from hxopt.exchangers.shell_and_tube.cost import parts
from hxopt.exchangers.shell_and_tube.cost.extras import extras
from hxopt.exchangers.shell_and_tube.cost.labour import Times, labour
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.inputs import ShellInputs
from hxopt.exchangers.shell_and_tube.mechanical.thickness import PressureParts
from hxopt.quantities.common import Budget, Masses
from hxopt.quantities.shell_and_tube import Cost
from hxopt.support.arrays import Array, given_or

_WATER = 1000.0  # kg/m³


def _rates(given: CostInputs, metals: Metals, lining: Metal) -> Rates:
    price = given_or(given.material_price, metals.shell.price)

    def price_of(metal: Metal) -> Array:
        return np.where(metal.code == metals.shell.code, price, metal.price)

    return Rates(
        metal=price * metals.shell.density,
        tube_metal=given_or(given.tube_price, price_of(metals.tubes)) * metals.tubes.density,
        channel_metal=price_of(metals.channels) * metals.channels.density,
        lining=price_of(lining) * lining.density,
        weld=given.welding_price,
        roll=given.rolling_price,
        chamfer=given.chamfering_price / given.chamfering_speed,
        cut=given.cutting_price / given.cutting_speed,
        drill=given.drilling_price / given.drilling_speed,
    )


def _budget(
    inputs: ShellInputs,
    unit: Exchanger,
    work: parts.Parts,
    extra: parts.Work,
    rates: Rates,
    metals: Metals,
    *,
    closures: Array,
) -> Budget:
    given = inputs.costs
    tube = np.where(np.isnan(given.tube_price), given.tube_factor, 1)
    markups = budget.Markups(given.plate_factor, tube, given.forging_factor, given.operations_factor)
    times = Times(
        tube_end=given.tube_end_time,
        threading=given.threading_time,
        assembly=given.assembly_time,
        testing=given.testing_time,
        floating_head=given.floating_head_time,
        engineering=given.engineering_time,
    )
    shell, tubes, channels = (np.where(metal.is_steel, 1, given.alloy_factor) for metal in metals)
    forged = work.tube_sheets + work.flanges + work.covers
    rolled = work.shell + work.baffles + work.channels + extra + replace(work.tubes, weld=0.0)  # ends go by the hour
    direct = unit.shell_count * budget.bought(forged, rolled, rates, markups)
    direct += given.labour_rate * labour(unit, times, closures, tubes, (shell + channels) / 2)
    price = direct * (1 + given.selling_overhead) * (1 + given.profit) * given.index / budget.BASE_INDEX
    return Budget(price, price / given.price_spread, price * given.price_spread)


def shop_cost(
    inputs: ShellInputs, unit: Exchanger, built: PressureParts, metals: Metals
) -> tuple[Cost, Budget, Masses]:
    given, whole = inputs.costs, inputs.case.costs.stock == "whole"
    stock = parts.Stock(whole, given.scrap, given.plate_length, given.plate_width, given.pipe_stock, given.tube_stock)
    work, extra = parts.main_parts(unit, built, stock), extras(unit, built, metals)
    finning = 1 + (inputs.column("costs.fin_factor") - 1) * unit.tube.fullness
    work = work._replace(tubes=replace(work.tubes, tube_metal=work.tubes.tube_metal * finning))
    lining = replace(metals.channels, code=built.channel_material)
    rates, factor = _rates(given, metals, lining), unit.shell_count * given.overhead
    costs = [rates.price(part) * factor for part in work] + [rates.price(extra) * factor * inputs.case.costs.extras]
    shell, tubes, channels = (metal.density for metal in metals)
    each = sum(x.finished * shell + x.tube_finished * tubes + x.channel_finished * channels for x in (*work, extra))
    mass = unit.shell_count * (each + extra.lining * lining.density)
    inside = parts.disc(unit.shell_diameter) * (unit.shell_length + parts.ends(unit) * built.channel_length)
    inside += (parts.disc(unit.body_diameter) - parts.disc(unit.shell_diameter)) * unit.shell_length
    inside -= work.tubes.tube_finished + work.baffles.finished
    return (
        Cost(sum(costs[1:], costs[0]), *costs),
        _budget(
            inputs, unit, work, extra, rates, metals._replace(channels=lining), closures=built.welded * parts.ends(unit)
        ),
        Masses(mass, mass + unit.shell_count * inside * _WATER),
    )
