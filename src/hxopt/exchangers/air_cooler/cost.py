"""The mass and the price of an air cooler, by its parts. The rates are estimates, in euros."""

import numpy as np

from hxopt.cost.budget import BASE_INDEX
from hxopt.exchangers.air_cooler.inputs import AirInputs
from hxopt.exchangers.air_cooler.unit import BARE_ENDS, Cooler
from hxopt.exchangers.metal import Metals
from hxopt.quantities.air_cooler import BayCost, Headers
from hxopt.quantities.common import Budget, Masses
from hxopt.support.arrays import Array, given_or

WRAPPED_FINS = 403.15  # K: for a hotter stream, fins are embedded in a groove
_ALUMINIUM, _WATER = 2700.0, 1000.0  # kg/m³
_FIN_PRICE, _STRUCTURE_PRICE = 5.0, 3.5  # of a kilogram
_WRAPPING, _EMBEDDING, _EACH_TUBE = 2.0, 3.0, 4.0  # of a metre of tube, and for cutting and stripping one
_FAN, _FAN_DISC, _MOTOR, _MOTOR_WATT = 2500.0, 700.0, 500.0, 0.09  # each, by the diameter squared, each, by the watt
_HOUR = 3600.0
_PLUG_TIME, _BOX_TIME, _SEAM_TIME, _NOZZLE_TIME = (
    0.15 * _HOUR,
    20 * _HOUR,
    2.5 * _HOUR,
    6 * _HOUR,
)  # a seam's, by the metre
_FRAME, _STEELWORK = 45.0, 60.0  # kg for a metre of side frame, and for a square metre of plot
_COLUMNS, _WALKWAY = 1200.0, 150.0  # kg for a bay, and for a metre of header
_PLENUM_SHEET, _FAN_MASS, _MOTOR_MASS = 22.0, 35.0, 0.009  # kg for a square metre, a diameter squared and a watt


def plot_area(unit: Cooler, headers: Headers) -> Array:
    boxes = 2 * (headers.header_depth + 2 * headers.tube_sheet_thickness)
    return unit.bays * unit.bay_width * (unit.tube_length + BARE_ENDS + boxes)


def plenum_height(unit: Cooler) -> Array:
    """For the air to spread from a fan at 45° to the middle of the farthest edge."""
    longer = np.maximum(unit.face_width, unit.tube_length / unit.fans)
    return np.maximum((longer - unit.fan_size) / 2, 0.3 * unit.fan_size)


def price(
    inputs: AirInputs, unit: Cooler, headers: Headers, metals: Metals, motor: Array, hottest: Array
) -> tuple[BayCost, Budget, Masses]:
    given, euro = inputs.costs, inputs.case.costs.exchange_rate or 1.0
    tubes, bundles, fans = unit.bays * unit.tube_count, unit.bays * unit.bundles, unit.bays * unit.fans
    length, width = unit.tube_length + BARE_ENDS, 2 * unit.bays * unit.face_width  # of all headers
    bore = np.pi / 4 * unit.surface.bore**2
    tube_mass = tubes * length * (np.pi / 4 * unit.tube_diameter**2 - bore) * metals.tubes.density
    fin_mass = unit.whole_length * unit.fin_area / 2 * unit.fin_thickness * _ALUMINIUM
    sheets = 2 * (headers.header_height + 2 * headers.channel_thickness) * headers.tube_sheet_thickness
    plates = (2 + (unit.layers - 1) / 2) * headers.header_depth * headers.channel_thickness
    header_mass = width * (sheets + plates) * metals.channels.density
    structure = 2 * bundles * length * _FRAME + plot_area(unit, headers) * _STEELWORK
    structure += unit.bays * _COLUMNS + width * _WALKWAY
    walls = unit.bays * plenum_height(unit) * (2 * unit.tube_length + (unit.fans + 1) * unit.face_width)
    plenums = _PLENUM_SHEET * (walls + np.maximum(unit.face_area - unit.fan_area, 0) + fans * 2 * unit.fan_size)

    alloy = np.where(metals.channels.is_steel, 1, given.alloy_factor)
    upright = bundles * (unit.abreast - 1) * headers.header_height  # partitions between passes side by side
    seams = (width * (3 + unit.layers) + 2 * upright) * np.maximum(headers.channel_thickness / 0.02, 1)
    hours = 2 * tubes * (given.tube_end_time + _PLUG_TIME) + _SEAM_TIME * seams
    hours += 2 * bundles * (_BOX_TIME + _NOZZLE_TIME * unit.inlet_nozzles)
    finning = unit.whole_length * np.where(hottest > WRAPPED_FINS, _EMBEDDING, _WRAPPING) + tubes * _EACH_TUBE
    steelwork = given_or(inputs.column("costs.structure_price"), euro * _STRUCTURE_PRICE)
    parts = (
        tube_mass * given_or(given.tube_price, metals.tubes.price * given.tube_factor)
        + fin_mass * given_or(inputs.column("costs.fin_price"), euro * _FIN_PRICE)
        + euro * finning,
        header_mass * given_or(given.material_price, metals.channels.price) * given.forging_factor
        + hours * alloy * given.labour_rate,
        structure * steelwork,
        plenums * steelwork,
        euro
        * inputs.column("costs.fan_factor")
        * fans
        * (_FAN + _FAN_DISC * unit.fan_size**2 + _MOTOR + _MOTOR_WATT * motor),
        given.labour_rate * (unit.bays * given.assembly_time + bundles * given.testing_time + given.engineering_time),
    )
    cost = sum(parts[1:], parts[0])
    budget = cost * (1 + given.selling_overhead) * (1 + given.profit) * given.index / BASE_INDEX
    mass = tube_mass + fin_mass + header_mass + structure + plenums
    mass += fans * (_FAN_MASS * unit.fan_size**2 + _MOTOR_MASS * motor)
    inside = tubes * length * bore + width * headers.header_height * headers.header_depth
    return (
        BayCost(cost, *parts),
        Budget(budget, budget / given.price_spread, budget * given.price_spread),
        Masses(mass, mass + inside * _WATER),
    )
