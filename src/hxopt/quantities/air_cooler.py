"""The quantities of an air cooler. Areas, powers, costs and masses are totals. Its "shell" stream is the air."""

from dataclasses import dataclass
from typing import Annotated

from hxopt.quantities.common import (
    Budget,
    ByHeat,
    ByPhase,
    Confidence,
    Masses,
    Performance,
    Resistances,
    Running,
    StreamFigures,
    Target,
)
from hxopt.support.arrays import Array, Record
from hxopt.units import kinds as k


@dataclass(frozen=True)
class BayKeys(Record):
    """Each is a key of `[geometry]` too."""

    bays: Annotated[Array, k.COUNT, "identical bays side by side, which share the flow"]
    tubes_per_row: Annotated[Array, k.COUNT, "tubes in one row of a bay"]
    rows: Annotated[Array, k.COUNT, "rows of tubes that the air crosses"]
    tube_passes: Annotated[Array, k.COUNT, "passes, from the top down; more than the rows lie side by side"]
    last_pass_rows: Annotated[Array, k.COUNT, "rows of the last of several passes"]
    tube_length: Annotated[Array, k.LENGTH, "finned length"]
    overall_tube_length: Annotated[Array, k.LENGTH, "length with the bare ends"]
    tube_diameter: Annotated[Array, k.LENGTH, "tube outside diameter, at the fins' root"]
    tube_wall: Annotated[Array, k.LENGTH, "tube wall thickness"]
    tube_pitch: Annotated[Array, k.LENGTH, "distance between neighbouring tube centres, in triangles"]
    fin_clearance: Annotated[Array, k.LENGTH, "gap between the fins of neighbouring tubes"]
    fin_density: Annotated[Array, k.PER_LENGTH, "fins to a length of tube"]
    fin_height: Annotated[Array, k.LENGTH, "height of a fin"]
    fin_thickness: Annotated[Array, k.LENGTH, "mean thickness of a fin"]
    fans: Annotated[Array, k.COUNT, "fans of a bay, in a line along the tubes"]
    fan_diameter: Annotated[Array, k.LENGTH, "diameter of a fan"]
    fan_coverage_cap: Annotated[Array, k.SHARE, "most of the face that fans with no given diameter cover"]
    draught: Annotated[Array, k.TEXT, "the fans stand below the bundles if forced, and above them if induced"]
    face_velocity: Annotated[Array, k.VELOCITY, "of the entering air, over the bundles' face"]
    tube_nozzle: Annotated[Array, k.LENGTH, "nozzle bore; the wider, if they differ"]


@dataclass(frozen=True)
class Bays(BayKeys):
    bundles: Annotated[Array, k.COUNT, "bundles side by side in a bay"]
    bundle_width: Annotated[Array, k.LENGTH, "width of a bundle over its side frames"]
    bay_width: Annotated[Array, k.LENGTH, "width of a bay"]
    plot_area: Annotated[Array, k.AREA, "ground that the bays and their headers cover"]
    bare_area: Annotated[Array, k.AREA, "area that the tubes would have without fins"]
    tube_count: Annotated[Array, k.COUNT, "tubes of a bay"]
    tube_bore: Annotated[Array, k.LENGTH, "tube inside diameter"]
    tube_slope: Annotated[Array, k.SHARE, "fall of a condenser's last pass towards its outlet"]
    inlet_nozzles: Annotated[Array, k.COUNT, "inlets of each bundle, which has as many outlets"]
    tube_inlet_nozzle: Annotated[Array, k.LENGTH, "bore of an inlet"]
    tube_outlet_nozzle: Annotated[Array, k.LENGTH, "bore of an outlet"]


@dataclass(frozen=True)
class Air(Record):
    air_mass_flow: Annotated[Array, k.MASS_FLOW, "air through all bays"]
    air_density: Annotated[Array, k.DENSITY, "of the entering air"]
    air_outlet_temperature: Annotated[Array, k.TEMPERATURE, "mean temperature of the leaving air"]
    air_coefficient: Annotated[Array, k.COEFFICIENT, "the air's film on the finned area, before the fin_efficiency"]
    fin_efficiency: Annotated[Array, k.SHARE, "heat that a fin passes, over what it would at its root's temperature"]
    bare_coefficient: Annotated[Array, k.COEFFICIENT, "U, fouled, on the bare_area"]
    air_bundle_pressure_drop: Annotated[Array, k.DRAUGHT, "static pressure that the air loses in the bundles"]
    air_pressure_drop: Annotated[Array, k.DRAUGHT, "the same with the fans' velocity head"]
    fan_power: Annotated[Array, k.POWER, "electric power of all fans, at their motors"]
    motor_power: Annotated[Array, k.POWER, "rated power of each fan's motor, for the coldest air"]
    fan_tip_speed: Annotated[Array, k.VELOCITY, "that a usual fan needs for its pressure"]
    fan_coverage: Annotated[Array, k.SHARE, "the fans' area over the bundles' face"]
    sound_power: Annotated[Array, k.RATIO, "sound power level of all fans, in dB(A)"]


@dataclass(frozen=True)
class Headers(Record):
    material: Annotated[Array, k.TEXT, "material of all that names no other"]
    tube_material: Annotated[Array, k.TEXT, "material of the tubes"]
    channel_material: Annotated[Array, k.TEXT, "material of the headers"]
    tube_design_pressure: Annotated[Array, k.PRESSURE, "design pressure, absolute"]
    tube_design_temperature: Annotated[Array, k.TEMPERATURE, "design temperature"]
    tube_corrosion_allowance: Annotated[Array, k.LENGTH, "of the headers; the tubes have none"]
    tube_sheet_thickness: Annotated[Array, k.LENGTH, "each tube sheet and plug sheet"]
    channel_thickness: Annotated[Array, k.LENGTH, "the other plates of a header"]
    flange_class: Annotated[Array, k.RATIO, "pressure class of an air cooler's nozzles, by ASME B16.5"]
    header_height: Annotated[Array, k.LENGTH, "inside height of an air cooler's header"]
    header_depth: Annotated[Array, k.LENGTH, "inside a header, from the tube sheet to the plug sheet"]


@dataclass(frozen=True)
class BayChecks(Record):
    fan_fit_ratio: Annotated[Array, k.RATIO, "fan diameter over the largest that the bay has room for"]
    condensing_rows: Annotated[Array, k.RATIO, "rows of the last pass, if a vapour condenses fully in it"]
    fan_cell_ratio: Annotated[Array, k.RATIO, "the longer side of the face that one fan serves, over the shorter"]
    face_velocity_ratio: Annotated[Array, k.RATIO, "face velocity over the usual one for so many rows"]
    fin_temperature: Annotated[Array, k.TEMPERATURE, "that an air cooler's fins must stand: the hot stream's inlet"]
    pass_imbalance: Annotated[Array, k.RATIO, "tubes in the largest pass over those in the smallest"]
    two_phase_passes: Annotated[Array, k.RATIO, "tube passes, if the tube stream changes phase"]
    liquid_tube_velocity: Annotated[Array, k.VELOCITY, "the tube_velocity, if the stream is a liquid throughout"]
    tube_momentum: Annotated[Array, k.MOMENTUM, "ρv² in the tubes, where the stream is lightest"]
    spare_wall_ratio: Annotated[Array, k.RATIO, "tube wall, over the next gauge above the needed or the least one"]
    tube_stress_ratio: Annotated[Array, k.RATIO, "needed over actual tube wall"]
    throttling_share: Annotated[Array, k.SHARE, "how much less heat the cooling takes because the pressure falls"]
    minimum_metal_temperature: Annotated[Array, k.TEMPERATURE, "that of the coldest air"]
    winter_wall_temperature: Annotated[
        Array, k.TEMPERATURE, "an estimate of the coldest tube wall, in the coldest air with all fans running"
    ]


@dataclass(frozen=True)
class BayCost(Record):
    cost: Annotated[Array, k.MONEY, "the maker's cost: the sum of the six parts"]
    cost_tubes: Annotated[Array, k.MONEY, "finned tubes"]
    cost_headers: Annotated[Array, k.MONEY, "headers with their plugs, nozzles and tube ends"]
    cost_structure: Annotated[Array, k.MONEY, "bundle frames, columns and walkways"]
    cost_plenums: Annotated[Array, k.MONEY, "plenums and fan rings"]
    cost_fans: Annotated[Array, k.MONEY, "fans, drives and motors"]
    cost_assembly: Annotated[Array, k.MONEY, "assembly, tests and engineering of an air cooler"]


@dataclass(frozen=True)
class Figures(Record):
    """All the quantities of one operating point."""

    performance: Performance
    target: Target
    confidence: Confidence
    shell: StreamFigures
    tube: StreamFigures
    hot: ByHeat
    cold: ByHeat
    phases: ByPhase
    tube_phases: ByPhase
    resistances: Resistances
    air: Air
    bays: Bays
    headers: Headers
    masses: Masses
    bay_checks: BayChecks
    bay_cost: BayCost
    budget: Budget
    running: Running
