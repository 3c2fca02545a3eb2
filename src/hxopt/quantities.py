"""Every name that a result holds. Each is an objective, a limit, a table column and a line in the docs.

Areas, costs, masses and pressure drops are totals over all shells; counts are per shell.
"""

from dataclasses import dataclass

from hxopt.units.kinds import (
    AREA,
    COEFFICIENT,
    COUNT,
    DIFFERENCE,
    DROP,
    FREQUENCY,
    LENGTH,
    MASS,
    MASS_FLOW,
    MOMENTUM,
    MONEY,
    POWER,
    PRESSURE,
    RATIO,
    RESISTANCE,
    SHARE,
    TEMPERATURE,
    TEXT,
    VELOCITY,
    Kind,
)

SIDES = ("shell", "tube")


@dataclass(frozen=True)
class Quantity:
    kind: Kind
    meaning: str
    group: str


def _both_sides(entries: dict[str, tuple[Kind, str]]) -> dict[str, tuple[Kind, str]]:
    return {
        f"{side}_{name}": (kind, f"{side} side: {meaning}")
        for name, (kind, meaning) in entries.items()
        for side in SIDES
    }


_GROUPS: dict[str, dict[str, tuple[Kind, str]]] = {
    "Performance": {
        "duty": (POWER, "heat transferred, fouled"),
        "effectiveness": (SHARE, "the larger temperature change over the difference of the inlets"),
        "ntu": (RATIO, "U × area over the smaller capacity rate"),
        "area": (AREA, "outside tube surface"),
        "overall_coefficient": (COEFFICIENT, "U, fouled, on the outside area"),
        "clean_coefficient": (COEFFICIENT, "U from the same films without fouling"),
        "lmtd": (DIFFERENCE, "counterflow log-mean difference of the four terminal temperatures"),
        "f_correction": (RATIO, "LMTD correction factor of the terminal temperatures; 0 where undefined"),
        "mean_temperature_difference": (DIFFERENCE, "the true mean: duty / (U × area)"),
        "minimum_approach": (DIFFERENCE, "closest approach of the temperature-duty curves, end to end"),
        "phase_margin": (DIFFERENCE, "closest that a stream comes to boiling, condensing or freezing"),
        "wall_phase_margin": (DIFFERENCE, "the same for the surfaces that the streams touch"),
        "clean_duty": (POWER, "duty without fouling"),
        "clean_phase_margin": (DIFFERENCE, "phase margin without fouling"),
    },
    "Target": {
        "target_duty": (POWER, "the duty that the target asks for"),
        "required_area": (AREA, "area at which this geometry's coefficients just meet the target"),
        "overdesign": (SHARE, "area / required_area − 1; −100 % when no area would do"),
    },
    "Streams": _both_sides(
        {
            "duty": (POWER, "heat gained or lost"),
            "mass_flow": (MASS_FLOW, "mass flow"),
            "inlet_temperature": (TEMPERATURE, "inlet temperature"),
            "outlet_temperature": (TEMPERATURE, "outlet temperature"),
            "inlet_pressure": (PRESSURE, "inlet pressure, absolute"),
            "outlet_pressure": (PRESSURE, "outlet pressure, absolute"),
            "pressure_drop": (DROP, "pressure drop, bundle and nozzles"),
            "bundle_pressure_drop": (DROP, "pressure drop without the nozzles"),
            "nozzle_pressure_drop": (DROP, "pressure drop in the nozzles"),
            "pressure_loss": (SHARE, "pressure drop over inlet pressure"),
            "coefficient": (COEFFICIENT, "mean film coefficient, on its own surface"),
            "reynolds": (RATIO, "mean Reynolds number, as its method defines it"),
            "prandtl": (RATIO, "mean Prandtl number"),
            "velocity": (VELOCITY, "mean velocity, across the bundle or in the tubes"),
            "wall_temperature": (TEMPERATURE, "mean temperature of the surface that the stream touches"),
        }
    ),
    "Resistances": {
        "resistance_shell_film": (RESISTANCE, "shell-side film"),
        "resistance_shell_fouling": (RESISTANCE, "shell-side fouling"),
        "resistance_wall": (RESISTANCE, "tube wall"),
        "resistance_tube_fouling": (RESISTANCE, "tube-side fouling, on the outside area"),
        "resistance_tube_film": (RESISTANCE, "tube-side film, on the outside area"),
        "resistance_cleanliness": (RESISTANCE, "what a cleanliness factor below 1 adds"),
    },
    "Bell-Delaware": {
        "crossflow_area": (AREA, "free area across the bundle in one central compartment"),
        "window_area": (AREA, "free area of one baffle window"),
        "ideal_coefficient": (COEFFICIENT, "film coefficient of the ideal tube bank"),
        "jc": (RATIO, "correction for the baffle cut"),
        "jl": (RATIO, "correction for leakage past the baffles"),
        "jb": (RATIO, "correction for bypass round the bundle"),
        "js": (RATIO, "correction for the end spaces"),
        "jr": (RATIO, "correction for laminar flow"),
        "crossflow_pressure_drop": (DROP, "shell-side drop in the central compartments"),
        "window_pressure_drop": (DROP, "shell-side drop in the windows"),
        "end_pressure_drop": (DROP, "shell-side drop in the end compartments"),
    },
    "Geometry": {
        "shells": (COUNT, "identical shells in series"),
        "bundle": (TEXT, "bundle type"),
        "shell_diameter": (LENGTH, "shell bore"),
        "bundle_diameter": (LENGTH, "circle round the outermost tubes"),
        "tube_diameter": (LENGTH, "tube outside diameter"),
        "tube_wall": (LENGTH, "tube wall thickness"),
        "tube_length": (LENGTH, "heated straight length, between the tube sheets"),
        "overall_tube_length": (LENGTH, "straight length with the ends in the tube sheets"),
        "tube_pitch": (LENGTH, "distance between neighbouring tube centres"),
        "pitch_ratio": (RATIO, "pitch over tube diameter"),
        "layout": (COUNT, "layout angle in degrees"),
        "tube_passes": (COUNT, "tube passes in each shell"),
        "tube_count": (COUNT, "tube holes in a tube sheet; a U-tube has two"),
        "tube_capacity": (COUNT, "tube holes that the layout has room for"),
        "tube_inlet": (TEXT, "where the tube stream enters: end of the shell, then side of the bundle"),
        "pass_lane": (LENGTH, "clear lane between passes"),
        "inline_lanes": (COUNT, "pass lanes that run along the shell flow"),
        "baffle_spacing": (LENGTH, "central baffle spacing"),
        "baffle_cut": (SHARE, "baffle cut over shell bore"),
        "baffle_count": (COUNT, "baffles in each shell"),
        "end_spacing": (LENGTH, "from a tube sheet to the nearest baffle"),
        "end_spacing_ratio": (RATIO, "least end spacing, over the central spacing, when baffles are counted"),
        "tube_hole_clearance": (LENGTH, "diametral gap between a tube and its baffle hole"),
        "baffle_clearance": (LENGTH, "diametral gap between a baffle and the shell"),
        "sealing_strips": (COUNT, "pairs of sealing strips"),
        "shell_nozzle": (LENGTH, "shell nozzle bore"),
        "tube_nozzle": (LENGTH, "channel nozzle bore"),
    },
    "Construction": {
        "material": (TEXT, "material of everything but the tubes"),
        "tube_material": (TEXT, "material of the tubes; that of the rest unless given"),
        **_both_sides(
            {
                "design_pressure": (PRESSURE, "design pressure, absolute"),
                "design_temperature": (TEMPERATURE, "design temperature"),
            }
        ),
        "tube_metal_temperature": (TEMPERATURE, "design temperature of the tube wall"),
        "shell_thickness": (LENGTH, "shell wall"),
        "channel_thickness": (LENGTH, "channel wall"),
        "tube_sheet_thickness": (LENGTH, "each tube sheet"),
        "baffle_thickness": (LENGTH, "each baffle"),
        "flange_thickness": (LENGTH, "each girth flange"),
        "cover_thickness": (LENGTH, "each flat channel cover"),
        "flange_rim": (LENGTH, "what a flange adds to the diameter"),
        "bolts": (COUNT, "bolts in each flange"),
        "channel_length": (LENGTH, "length of each channel"),
        "mass": (MASS, "dry mass"),
        "flooded_mass": (MASS, "mass full of water"),
    },
    "Checks": {
        "spacing_ratio": (RATIO, "baffle spacing over shell bore"),
        "window_velocity_ratio": (RATIO, "crossflow area over window area"),
        "length_ratio": (RATIO, "tube length over shell bore"),
        "baffle_overlap": (RATIO, "tube rows that every baffle supports"),
        "pass_imbalance": (RATIO, "tubes in the largest pass over those in the smallest"),
        "unsupported_span": (LENGTH, "longest unsupported tube length"),
        "span_ratio": (RATIO, "that span over TEMA's maximum"),
        "natural_frequency": (FREQUENCY, "lowest natural frequency of a tube"),
        "critical_velocity": (VELOCITY, "crossflow velocity at which fluid-elastic instability sets in"),
        "vibration_ratio": (RATIO, "crossflow velocity over the critical velocity"),
        "vortex_shedding_ratio": (RATIO, "vortex-shedding frequency over the natural frequency"),
        "acoustic_ratio": (RATIO, "vortex-shedding frequency over the shell's first acoustic mode; gases only"),
        "tube_stress_ratio": (RATIO, "needed over actual tube wall"),
        "thickness_ratio": (RATIO, "needed over actual thickness, for the worst of the other pressure parts"),
        "nozzle_ratio": (RATIO, "shell nozzle over the smaller of the end spacing and 0.6 of the bore"),
        "tube_nozzle_ratio": (RATIO, "channel nozzle over the smaller of the channel length and 0.6 of the bore"),
        "nozzle_momentum_ratio": (RATIO, "ρv² in the harder-driven nozzle, over TEMA's limit for its side"),
        "clearance_ratio": (RATIO, "baffle clearance over the usual one for the bore"),
        "entrance_momentum": (MOMENTUM, "ρv² where the shell stream escapes from under its nozzle"),
        "throttling_share": (SHARE, "how much less heat a temperature change takes because the pressure falls"),
        "expansion_difference": (DIFFERENCE, "mean shell-to-tube metal temperature difference, if fixed"),
    },
    "Cost": {
        "cost": (MONEY, "shop cost: the sum of the eight parts"),
        "cost_shell": (MONEY, "shells"),
        "cost_tube_sheets": (MONEY, "tube sheets"),
        "cost_baffles": (MONEY, "baffles"),
        "cost_tubes": (MONEY, "tubes"),
        "cost_flanges": (MONEY, "girth flanges"),
        "cost_channels": (MONEY, "channels and their partitions"),
        "cost_covers": (MONEY, "channel covers"),
        "cost_extras": (MONEY, "nozzles, sealing strips, U-bends, floating head, cladding"),
        "pumping_power": (POWER, "shaft power that both pressure drops take"),
        "lifetime_cost": (MONEY, "cost plus the discounted electricity for pumping"),
        "net_present_value": (MONEY, "discounted value of the heat less the lifetime cost"),
    },
}

QUANTITIES = {
    name: Quantity(kind, meaning, group)
    for group, entries in _GROUPS.items()
    for name, (kind, meaning) in entries.items()
}
CLEAN = frozenset({"clean_duty", "clean_phase_margin"})


def in_group(group: str) -> list[str]:
    return list(_GROUPS[group])
