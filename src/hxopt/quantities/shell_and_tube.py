"""The quantities of a shell-and-tube exchanger. Areas, costs, masses and drops are totals; counts are per shell."""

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
class BellDelaware(Record):
    crossflow_area: Annotated[Array, k.AREA, "free area across the bundle in one central compartment"]
    window_area: Annotated[Array, k.AREA, "free area of one baffle window"]
    ideal_coefficient: Annotated[Array, k.COEFFICIENT, "film coefficient of the ideal tube bank"]
    jc: Annotated[Array, k.RATIO, "correction for the baffle cut"]
    jl: Annotated[Array, k.RATIO, "correction for leakage past the baffles"]
    jb: Annotated[Array, k.RATIO, "correction for bypass round the bundle"]
    js: Annotated[Array, k.RATIO, "correction for the end spaces"]
    jr: Annotated[Array, k.RATIO, "correction for laminar flow"]
    crossflow_pressure_drop: Annotated[Array, k.DROP, "shell-side drop in the central compartments"]
    window_pressure_drop: Annotated[Array, k.DROP, "shell-side drop in the windows"]
    end_pressure_drop: Annotated[Array, k.DROP, "shell-side drop in the end compartments"]


@dataclass(frozen=True)
class GeometryKeys(Record):
    """Each is a key of `[geometry]` too. The inputs and the resolved exchanger take their fields from here."""

    hot_side: Annotated[Array, k.TEXT, "where the hot stream flows"]
    parallel: Annotated[Array, k.COUNT, "identical trains side by side, which share the flows"]
    shells: Annotated[Array, k.COUNT, "identical shells in series"]
    shell_type: Annotated[Array, k.TEXT, "TEMA shell: one pass, two passes, divided flow, crossflow or kettle"]
    long_baffle: Annotated[Array, k.TEXT, "whether heat passes between the two passes of an F shell"]
    bundle: Annotated[Array, k.TEXT, "bundle type"]
    shell_diameter: Annotated[Array, k.LENGTH, "shell bore"]
    bundle_diameter: Annotated[Array, k.LENGTH, "circle round the outermost tubes"]
    tube_diameter: Annotated[Array, k.LENGTH, "tube outside diameter, over any fins"]
    tube_wall: Annotated[Array, k.LENGTH, "tube wall thickness, under any fins"]
    fins: Annotated[Array, k.TEXT, "low fins as they are sold, by fins per inch; or of the case's own sizes"]
    fin_density: Annotated[Array, k.PER_LENGTH, "fins to a length of tube"]
    fin_height: Annotated[Array, k.LENGTH, "height of a fin"]
    fin_thickness: Annotated[Array, k.LENGTH, "mean thickness of a fin"]
    bore_ratio: Annotated[Array, k.RATIO, "the tube's bore over its diameter"]
    tube_length: Annotated[Array, k.LENGTH, "heated straight length, between the tube sheets"]
    overall_tube_length: Annotated[Array, k.LENGTH, "straight length with the ends in the tube sheets"]
    tube_pitch: Annotated[Array, k.LENGTH, "distance between neighbouring tube centres"]
    pitch_ratio: Annotated[Array, k.RATIO, "pitch over tube diameter"]
    layout: Annotated[Array, k.COUNT, "layout angle in degrees"]
    tube_passes: Annotated[Array, k.COUNT, "tube passes in each shell"]
    tube_count: Annotated[Array, k.COUNT, "tube holes in a tube sheet; a U-tube has two"]
    tube_inlet: Annotated[Array, k.TEXT, "where the tube stream enters: end of the shell, then side of the bundle"]
    pass_lane: Annotated[Array, k.LENGTH, "clear lane between passes"]
    inline_lanes: Annotated[Array, k.COUNT, "pass lanes that run along the shell flow, as all do between vertical cuts"]
    baffle_type: Annotated[Array, k.TEXT, "single- or double-segmental, or with no tubes in the windows"]
    supports: Annotated[Array, k.COUNT, "support plates between two ntiw baffles"]
    baffle_spacing: Annotated[Array, k.LENGTH, "central baffle spacing"]
    baffle_cut: Annotated[Array, k.SHARE, "baffle cut over shell bore; if double-segmental, over its area"]
    baffle_count: Annotated[Array, k.COUNT, "baffles in each shell"]
    end_spacing_ratio: Annotated[
        Array, k.RATIO, "least end spacing, over the central spacing, when baffles are counted"
    ]
    tube_hole_clearance: Annotated[Array, k.LENGTH, "diametral gap between a tube and its baffle hole"]
    baffle_clearance: Annotated[Array, k.LENGTH, "diametral gap between a baffle and the shell"]
    sealing_strips: Annotated[Array, k.COUNT, "pairs of sealing strips"]
    tie_rods: Annotated[Array, k.COUNT, "tie rods, each in the place of a tube"]
    bend_supports: Annotated[Array, k.COUNT, "supports of the U-bends"]
    detuning_plates: Annotated[Array, k.COUNT, "in line with a gas's crossflow, to raise the shell's acoustic modes"]
    impingement: Annotated[Array, k.TEXT, "protection of the tubes under the shell inlet"]
    shell_inlets: Annotated[Array, k.COUNT, "inlets of an X shell; feeds of a kettle, each with a vapour outlet"]
    vapour_lanes: Annotated[Array, k.COUNT, "lanes that lead a condensing vapour into the bundle of an X shell"]
    shell_nozzle: Annotated[Array, k.LENGTH, "shell nozzle bore; the wider, if they differ"]
    tube_nozzle: Annotated[Array, k.LENGTH, "channel nozzle bore; the wider, if they differ"]


@dataclass(frozen=True)
class Dimensions(GeometryKeys):
    tema_type: Annotated[Array, k.TEXT, "TEMA's letters for the front head, the shell and the rear head"]
    kettle_diameter: Annotated[Array, k.LENGTH, "bore of a kettle; its shell_diameter is that of the port"]
    tube_bore: Annotated[Array, k.LENGTH, "tube inside diameter"]
    bare_area: Annotated[Array, k.AREA, "area that plain tubes of the same diameter would have"]
    tube_capacity: Annotated[Array, k.COUNT, "tube holes that the layout has room for"]
    end_spacing: Annotated[Array, k.LENGTH, "from a tube sheet to the nearest baffle"]
    shell_inlet_nozzle: Annotated[Array, k.LENGTH, "bore of the shell's inlet"]
    shell_outlet_nozzle: Annotated[Array, k.LENGTH, "bore of the shell's outlet; a J shell has two"]
    tube_inlet_nozzle: Annotated[Array, k.LENGTH, "bore of the channel's inlet"]
    tube_outlet_nozzle: Annotated[Array, k.LENGTH, "bore of the channel's outlet"]


@dataclass(frozen=True)
class Construction(Record):
    material: Annotated[Array, k.TEXT, "material of the shell, the baffles and the tube sheets"]
    tube_material: Annotated[Array, k.TEXT, "material of the tubes"]
    channel_material: Annotated[Array, k.TEXT, "material of the channels and their covers"]
    shell_design_pressure: Annotated[Array, k.PRESSURE, "shell side: design pressure, absolute"]
    tube_design_pressure: Annotated[Array, k.PRESSURE, "tube side: design pressure, absolute"]
    shell_design_temperature: Annotated[Array, k.TEMPERATURE, "shell side: design temperature"]
    tube_design_temperature: Annotated[Array, k.TEMPERATURE, "tube side: design temperature"]
    tube_metal_temperature: Annotated[Array, k.TEMPERATURE, "design temperature of the tube wall"]
    shell_thickness: Annotated[Array, k.LENGTH, "shell wall"]
    channel_thickness: Annotated[Array, k.LENGTH, "channel wall"]
    tube_sheet_thickness: Annotated[Array, k.LENGTH, "each tube sheet"]
    baffle_thickness: Annotated[Array, k.LENGTH, "each baffle"]
    flange_thickness: Annotated[Array, k.LENGTH, "each girth flange"]
    cover_thickness: Annotated[Array, k.LENGTH, "each flat channel cover"]
    flange_rim: Annotated[Array, k.LENGTH, "what a flange adds to the diameter"]
    bolts: Annotated[Array, k.COUNT, "bolts in each flange"]
    channel_length: Annotated[Array, k.LENGTH, "length of each channel"]
    shell_corrosion_allowance: Annotated[Array, k.LENGTH, "shell side: corrosion allowance"]
    tube_corrosion_allowance: Annotated[Array, k.LENGTH, "tube side: corrosion allowance; the tubes have none"]
    lining_thickness: Annotated[
        Array, k.LENGTH, "of the channel_material on channels of the plain material; 0 if they are solid"
    ]
    hotwell_diameter: Annotated[Array, k.LENGTH, "bore of the hotwell under a condenser"]
    hotwell_depth: Annotated[Array, k.LENGTH, "depth of that hotwell"]
    expansion_joints: Annotated[Array, k.COUNT, "expansion joints in each shell"]


@dataclass(frozen=True)
class Checks(Record):
    spacing_ratio: Annotated[Array, k.RATIO, "baffle spacing over shell bore"]
    window_velocity_ratio: Annotated[Array, k.RATIO, "crossflow area over window area"]
    length_ratio: Annotated[Array, k.RATIO, "tube length over shell bore"]
    end_space_ratio: Annotated[Array, k.RATIO, "end spacing, over the larger of two central ones and the nozzle's need"]
    lowest_shell_velocity: Annotated[Array, k.VELOCITY, "crossflow velocity in the widest baffle space"]
    liquid_shell_velocity: Annotated[Array, k.VELOCITY, "the shell_velocity, if the stream is a liquid throughout"]
    liquid_tube_velocity: Annotated[Array, k.VELOCITY, "the tube_velocity, if the stream is a liquid throughout"]
    liquid_tube_bore: Annotated[Array, k.LENGTH, "the tube_bore, if the stream in it is a liquid throughout"]
    liquid_nozzle_velocity: Annotated[Array, k.VELOCITY, "in a liquid's inlet over DN 50 whose loading is below 100 %"]
    shell_boiling_quality: Annotated[Array, k.SHARE, "to which a stream is to boil in a shell with no pool"]
    tube_boiling_quality: Annotated[
        Array, k.SHARE, "to which a stream is to boil in the tubes: water, or any with no superheat"
    ]
    phase_parting: Annotated[Array, k.RATIO, "2 if a wide mixture's phases may part, or a stream boils downwards"]
    boiling_flux: Annotated[Array, k.HEAT_FLUX, "the duty that is asked for, over the area, if the cold stream boils"]
    bare_vapour_inlet: Annotated[
        Array, k.RATIO, "2 if a vapour that condenses enters the shell with no plate, and else 0"
    ]
    kettle_feed_velocity: Annotated[Array, k.VELOCITY, "of a liquid in a kettle's inlet nozzle"]
    kettle_length_ratio: Annotated[
        Array, k.RATIO, "tube length that each feed of a kettle serves, over its port or 0.6 m"
    ]
    fixed_kettle_ratio: Annotated[Array, k.RATIO, "bore of a kettle over its port, if its tube sheets are fixed"]
    crossflow_length_ratio: Annotated[Array, k.RATIO, "tube length that each inlet of an X shell serves, over its bore"]
    fixed_sheet_count: Annotated[
        Array, k.RATIO, "tube sheets that do not move with the tubes; 1 if the bundle can be pulled"
    ]
    fin_fouling: Annotated[Array, k.RESISTANCE, "the shell side's fouling, if the tubes are finned"]
    partition_difference: Annotated[Array, k.DIFFERENCE, "mean step of the tube stream across a pass partition"]
    condensate_dam_count: Annotated[Array, k.RATIO, "baffles with a level cut, that a condensate must pass by notches"]
    pass_nozzle_ratio: Annotated[Array, k.RATIO, "tube outlet over the height of its pass, where U-tubes are nested"]
    tube_momentum: Annotated[Array, k.MOMENTUM, "ρv² in the tubes, where a stream that changes phase is lightest"]
    two_phase_passes: Annotated[Array, k.RATIO, "tube passes, if the tube stream changes phase"]
    crossflow_vapour_share: Annotated[Array, k.SHARE, "of an X shell's duty, that its stream gives by condensing"]
    fin_efficiency: Annotated[Array, k.SHARE, "heat that a fin passes, over what it would at its root's temperature"]
    fin_service_ratio: Annotated[Array, k.RATIO, "2 if the shell stream does not suit the tubes' fins, and else 0"]
    removable_length: Annotated[Array, k.LENGTH, "overall tube length, if the bundle can be pulled"]
    long_baffle_weld_ratio: Annotated[
        Array, k.RATIO, "bore that welding in a long baffle needs, over the actual; 2 if the bundle is removable"
    ]
    fin_layer_ratio: Annotated[Array, k.RATIO, "a liquid's thermal layer, k/h, over the gap between two fins"]
    open_lane_ratio: Annotated[
        Array, k.RATIO, "depth of an unsealed lane above a bundle that is crossed sideways, over two pitches"
    ]
    kettle_tube_gap: Annotated[Array, k.LENGTH, "between two plain tubes in a kettle, through which the vapour rises"]
    closure_count: Annotated[Array, k.RATIO, "high-pressure closures in each shell"]
    kettle_outlet_ratio: Annotated[
        Array, k.RATIO, "room that a kettle's vapour outlets need, over its length without the cones"
    ]
    submergence_share: Annotated[
        Array,
        k.SHARE,
        "by which a pool's depth raises its boiling point at the bottom, of the mean temperature difference",
    ]
    condensing_tube_nozzle: Annotated[
        Array, k.LENGTH, "the tube_inlet_nozzle of a vapour that condenses, unless the other stream boils"
    ]
    kettle_port_ratio: Annotated[Array, k.RATIO, "bore of a kettle, over its port or 0.4 m"]
    heavy_tube_momentum: Annotated[Array, k.MOMENTUM, "ρv² in the tubes, of a liquid with a fouling from 0.0007 m²K/W"]
    heavy_shell_momentum: Annotated[Array, k.MOMENTUM, "the same in the crossflow"]
    shell_fouling_ratio: Annotated[
        Array, k.RATIO, "the shell side's fouling over the tube side's, if it is as heavy as that"
    ]
    bare_dirty_momentum: Annotated[
        Array, k.MOMENTUM, "ρv² in a shell inlet with no plate, of a liquid that is cleaned mechanically"
    ]
    water_wall_ratio: Annotated[
        Array, k.RATIO, "rise from fouling cooling water to its steel tubes, over that to 60 °C"
    ]
    kettle_outlet_momentum: Annotated[Array, k.MOMENTUM, "ρv² of the vapour that is asked for, in a kettle's outlet"]
    plain_halocarbon_pool: Annotated[Array, k.RATIO, "1 if a halocarbon boils on plain tubes in a kettle, and else 0"]
    unstackable_shells: Annotated[
        Array, k.RATIO, "2 if shells in series have both of their nozzles on one side, and else 0"
    ]
    weirless_liquid_share: Annotated[
        Array, k.SHARE, "of its feed, that leaves a kettle with fixed tube sheets as liquid"
    ]
    baffle_overlap: Annotated[Array, k.RATIO, "tube rows that every baffle supports"]
    pass_imbalance: Annotated[Array, k.RATIO, "tubes in the largest pass over those in the smallest"]
    unsupported_span: Annotated[Array, k.LENGTH, "longest unsupported tube length"]
    span_ratio: Annotated[Array, k.RATIO, "that span over TEMA's maximum"]
    natural_frequency: Annotated[Array, k.FREQUENCY, "lowest natural frequency of a straight span"]
    critical_velocity: Annotated[Array, k.VELOCITY, "crossflow velocity at which fluid-elastic instability sets in"]
    vibration_ratio: Annotated[
        Array, k.RATIO, "crossflow velocity over the critical velocity, in the worst straight span"
    ]
    bend_frequency: Annotated[Array, k.FREQUENCY, "natural frequency of the outermost U-bend"]
    bend_vibration_ratio: Annotated[Array, k.RATIO, "the end space's velocity over that bend's critical velocity"]
    vortex_amplitude_ratio: Annotated[
        Array, k.RATIO, "amplitude that shed vortices drive, over 2 % of the tube diameter"
    ]
    vortex_shedding_ratio: Annotated[Array, k.RATIO, "vortex-shedding frequency over the natural frequency"]
    acoustic_ratio: Annotated[
        Array, k.RATIO, "vortex-shedding frequency over the shell's first acoustic mode; gases only"
    ]
    tube_stress_ratio: Annotated[Array, k.RATIO, "needed over actual tube wall"]
    spare_wall_ratio: Annotated[Array, k.RATIO, "tube wall, over the next gauge above the needed or the least one"]
    thickness_ratio: Annotated[
        Array, k.RATIO, "needed over actual thickness, for the worst of the other pressure parts"
    ]
    minimum_metal_temperature: Annotated[
        Array, k.TEMPERATURE, "the coldest that the metal gets: that of the colder stream, as when the other stops"
    ]
    toughness_margin: Annotated[Array, k.DIFFERENCE, "least that a part stays above its metal's lowest_temperature"]
    freezing_margin: Annotated[
        Array, k.DIFFERENCE, "least that a clean wall stays above the freezing point of the liquid on it"
    ]
    nozzle_ratio: Annotated[Array, k.RATIO, "shell nozzle over the smaller of the end spacing and 0.6 of the bore"]
    nozzle_room_ratio: Annotated[
        Array, k.RATIO, "shell nozzle with its weld and any girth flange, over the end spacing"
    ]
    tube_nozzle_ratio: Annotated[
        Array, k.RATIO, "channel nozzle over the smaller of the channel length and 0.6 of the bore"
    ]
    nozzle_momentum_ratio: Annotated[Array, k.RATIO, "ρv² in the harder-driven nozzle, over TEMA's limit for its side"]
    pass_lane_ratio: Annotated[Array, k.RATIO, "TEMA's least partition plate over the clear lane between passes"]
    cleaning_ratio: Annotated[
        Array, k.RATIO, "tube or lane that mechanical cleaning needs, over the actual; 2 for a type that allows none"
    ]
    clearance_ratio: Annotated[Array, k.RATIO, "baffle clearance over the usual one for the bore"]
    entrance_momentum: Annotated[Array, k.MOMENTUM, "ρv² where the shell stream escapes from under its nozzle"]
    long_baffle_pressure_drop: Annotated[Array, k.DROP, "across the seals of a removable bundle's long baffle"]
    distribution_ratio: Annotated[
        Array, k.RATIO, "velocity head along the top of an X shell, over the bundle's pressure drop"
    ]
    critical_flux_ratio: Annotated[Array, k.RATIO, "highest heat flux into a boiling stream, over the critical flux"]
    throttling_share: Annotated[
        Array, k.SHARE, "how much less heat a temperature change takes because the pressure falls"
    ]
    expansion_difference: Annotated[Array, k.DIFFERENCE, "mean shell-to-tube metal temperature difference, if fixed"]


@dataclass(frozen=True)
class Cost(Record):
    cost: Annotated[Array, k.MONEY, "shop cost: the sum of the eight parts"]
    cost_shell: Annotated[Array, k.MONEY, "shells"]
    cost_tube_sheets: Annotated[Array, k.MONEY, "tube sheets"]
    cost_baffles: Annotated[Array, k.MONEY, "baffles, support plates and long baffles"]
    cost_tubes: Annotated[Array, k.MONEY, "tubes"]
    cost_flanges: Annotated[Array, k.MONEY, "girth flanges"]
    cost_channels: Annotated[Array, k.MONEY, "channels and their partitions"]
    cost_covers: Annotated[Array, k.MONEY, "channel covers"]
    cost_extras: Annotated[
        Array, k.MONEY, "nozzles, sealing strips, tie rods, U-bends, floating head, expansion joint, cladding"
    ]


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
    shell_phases: ByPhase
    tube_phases: ByPhase
    resistances: Resistances
    bell_delaware: BellDelaware
    geometry: Dimensions
    construction: Construction
    masses: Masses
    checks: Checks
    cost: Cost
    budget: Budget
    running: Running
