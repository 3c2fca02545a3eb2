"""The pressure parts: welded box headers with a plug opposite each tube, and the tubes' wall."""

import numpy as np

from hxopt.exchangers.air_cooler.inputs import AirInputs
from hxopt.exchangers.air_cooler.unit import Cooler
from hxopt.exchangers.conditions import Conditions
from hxopt.exchangers.faults import Check, Faults
from hxopt.exchangers.flange_classes import flange_class
from hxopt.exchangers.metal import Metal, Metals
from hxopt.exchangers.standards import PLATES, rounded_up
from hxopt.quantities.air_cooler import Headers
from hxopt.support.arrays import Amount, Array
from hxopt.units.kinds import ATMOSPHERE

_LEAST_SHEET, _LEAST_PLATE = 0.019, 0.012  # m, with the corrosion allowance, as API 661 has them for steel
_ALLOY_SHEET, _ALLOY_PLATE = 0.015, 0.01
_LONGEST_SPAN = 0.25  # m of flat wall between partitions or stays
_LEAST_DEPTH, _PLUG_PLAY = 0.12, 3e-3  # m


def flat_wall(span: Amount, load: Array) -> Array:
    """The t at which a box's wall has p b / 2t + p b² / 2t² = 1.5 σ; `load` is p / σ.

    That is the membrane stress and the bending at a clamped edge, as in appendix 13 of ASME VIII-1.

    >>> print(f"{1e3 * flat_wall(0.2, 0.1):.1f}")
    40.0
    """
    return span * (load + np.sqrt(load * load + 12 * load)) / 6


def pressure_parts(
    inputs: AirInputs, unit: Cooler, side: Conditions, metals: Metals, faults: Faults
) -> tuple[Headers, Array]:
    """The headers, and the wall that the tubes need."""
    given = inputs.construction
    temperature, plates = side.temperature(), PLATES.get(inputs.case.construction.sizes)

    def load(metal: Metal) -> Array:
        return np.maximum(side.gauge, ATMOSPHERE * side.vacuum) * given.safety_factor / metal.strength(temperature)

    boxed, in_tubes, bore = load(metals.channels), load(metals.tubes), unit.surface.bore
    why = "no tube wall holds hot_stream's design pressure; lower it, or choose a stronger construction.tube_material"
    faults.give_up(Check(~(in_tubes < 2), "no wall holds the pressure", lambda _: why))
    tallest = unit.pass_rows.max(axis=1) * unit.row_pitch
    depth = np.ceil(np.maximum(_LEAST_DEPTH, 0.75 * unit.inlet_bore) / 0.01) * 0.01  # a wider nozzle is swaged
    ligament = 1 - (unit.tube_diameter + _PLUG_PLAY) / unit.pitch
    steel = metals.channels.is_steel
    sheet = flat_wall(np.minimum(tallest, _LONGEST_SPAN), boxed / ligament) + side.corrosion
    plate = flat_wall(np.minimum(depth, _LONGEST_SPAN), boxed / given.weld_factor) + side.corrosion
    return Headers(
        material=metals.shell.code.astype(float),
        tube_material=metals.tubes.code.astype(float),
        channel_material=metals.channels.code.astype(float),
        tube_design_pressure=side.gauge + ATMOSPHERE,
        tube_design_temperature=temperature,
        tube_corrosion_allowance=side.corrosion,
        tube_sheet_thickness=rounded_up(np.maximum(sheet, np.where(steel, _LEAST_SHEET, _ALLOY_SHEET)), plates),
        channel_thickness=rounded_up(np.maximum(plate, np.where(steel, _LEAST_PLATE, _ALLOY_PLATE)), plates),
        flange_class=flange_class(side.gauge, temperature, metals.channels.strength(temperature)),
        header_height=unit.rows * unit.row_pitch + unit.tube_diameter,
        header_depth=depth,
    ), np.maximum(bore * in_tubes / (2 - in_tubes), metals.tubes.minimum_wall)
