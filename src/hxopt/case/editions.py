"""Case formats. A case of format 1 keeps its meaning: reading gives each newer key the value that does so."""

from collections.abc import Mapping
from typing import Any

from hxopt.case.fields import fold_key
from hxopt.case.limits import WARN

FORMAT = 2
Tables = Mapping[str, Mapping[str, Any]]
# Where format 1 differs from today's defaults. A rule that it did not have is a warning.
FORMAT_1: Tables = {
    "geometry": {"bend_supports": 0, "impingement": "none", "tie_rods": 0},
    "methods": {"free_convection": False, "high_reynolds": False, "vibration": "connors", "count_window_tubes": False},
    "construction": {
        "channels": "long",
        "sizes": "exact",
        "flanges": "plate",
        "heads": "channel",
        "expansion_joint": "none",
    },
    "limits": dict.fromkeys(
        (
            "bend_vibration_ratio",
            "vortex_amplitude_ratio",
            "pass_lane_ratio",
            "nozzle_room_ratio",
            "long_baffle_pressure_drop",
            "distribution_ratio",
            "toughness_margin",
            "freezing_margin",
        ),
        WARN,
    ),
}


def with_defaults(data: Mapping[str, Any], defaults: Tables) -> dict[str, Any]:
    """The case's tables with these keys, where they do not give them."""
    completed = dict(data)
    for section, keys in defaults.items():
        if isinstance(table := completed.get(section, {}), Mapping):
            given = {fold_key(name) for name in table}
            completed[section] = {**table, **{name: value for name, value in keys.items() if name not in given}}
    return completed


# Quantities that are younger than `[formulas]`. A stored formula may have such a name, and then stands in for it.
YOUNGER_NAMES = frozenset(
    """
    hot_saturation_shift cold_saturation_shift liquid_coefficient two_phase_coefficient vapour_coefficient
    saturation_shift mixture_resistance shell_liquid_coefficient shell_two_phase_coefficient
    shell_vapour_coefficient shell_saturation_shift shell_mixture_resistance tube_liquid_coefficient
    tube_two_phase_coefficient tube_vapour_coefficient tube_saturation_shift tube_mixture_resistance fins
    fin_density fin_height fin_thickness detuning_plates shell_inlets vapour_lanes bare_area
    shell_corrosion_allowance tube_corrosion_allowance lining_thickness hotwell_diameter hotwell_depth
    end_space_ratio lowest_shell_velocity liquid_shell_velocity liquid_tube_velocity liquid_nozzle_velocity
    shell_boiling_quality tube_boiling_quality phase_parting boiling_flux bare_vapour_inlet kettle_feed_velocity
    kettle_length_ratio tube_momentum two_phase_passes crossflow_vapour_share fin_efficiency fin_service_ratio
    removable_length long_baffle_weld_ratio minimum_metal_temperature toughness_margin freezing_margin
    lifetime_price pass_nozzle_ratio spare_wall_ratio liquid_tube_bore fixed_kettle_ratio
    crossflow_length_ratio fixed_sheet_count fin_fouling partition_difference condensate_dam_count fin_layer_ratio
    open_lane_ratio kettle_tube_gap closure_count kettle_outlet_ratio submergence_share condensing_tube_nozzle
    kettle_port_ratio heavy_tube_momentum heavy_shell_momentum shell_fouling_ratio bare_dirty_momentum
    water_wall_ratio kettle_outlet_momentum plain_halocarbon_pool unstackable_shells weirless_liquid_share
    """.split()  # noqa: SIM905
)
