"""The keys of each section that may differ from design to design, as arrays. NaN stands for "not given"."""

from dataclasses import dataclass

from hxopt.support.arrays import Array


@dataclass(frozen=True)
class StreamInputs:
    mass_flow: Array
    volume_flow: Array
    normal_volume_flow: Array
    inlet_temperature: Array
    inlet_pressure: Array
    outlet_pressure: Array
    evaporating_temperature: Array
    condensing_temperature: Array
    relative_humidity: Array
    inlet_quality: Array
    outlet_temperature: Array
    outlet_quality: Array
    superheat: Array
    subcooling: Array
    fouling: Array
    pour_point: Array
    film_coefficient: Array
    design_pressure: Array
    design_temperature: Array
    allowed_pressure_drop: Array


@dataclass(frozen=True)
class MethodInputs:
    return_loss: Array
    cleanliness: Array


@dataclass(frozen=True)
class ConstructionInputs:
    material: Array
    tube_material: Array
    channel_material: Array
    wall_conductivity: Array
    strength: Array
    test_strength: Array
    safety_factor: Array
    weld_factor: Array
    corrosion_allowance: Array
    least_design_pressure: Array
    standstill_temperature: Array
    pressure_step: Array
    temperature_step: Array
    lining_ratio: Array
    shell_thickness: Array
    channel_thickness: Array
    tube_sheet_thickness: Array
    baffle_thickness: Array
    flange_thickness: Array
    cover_thickness: Array
    flange_rim: Array
    bolts: Array
    channel_length: Array


@dataclass(frozen=True)
class CostInputs:
    scrap: Array
    overhead: Array
    material_price: Array
    tube_price: Array
    welding_price: Array
    rolling_price: Array
    drilling_price: Array
    drilling_speed: Array
    chamfering_price: Array
    chamfering_speed: Array
    cutting_price: Array
    cutting_speed: Array
    plate_length: Array
    plate_width: Array
    pipe_stock: Array
    tube_stock: Array
    index: Array
    labour_rate: Array
    plate_factor: Array
    tube_factor: Array
    forging_factor: Array
    operations_factor: Array
    tube_end_time: Array
    threading_time: Array
    assembly_time: Array
    testing_time: Array
    floating_head_time: Array
    engineering_time: Array
    alloy_factor: Array
    selling_overhead: Array
    profit: Array
    price_spread: Array
    pump_efficiency: Array
    electricity_price: Array
    operating_hours: Array
    years: Array
    discount_rate: Array
    heat_value: Array


@dataclass(frozen=True)
class UncertaintyInputs:
    shell_coefficient: Array
    tube_coefficient: Array
    fouling: Array
    shell_pressure_drop: Array
    tube_pressure_drop: Array
