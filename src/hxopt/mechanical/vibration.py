"""A screen for flow-induced vibration of the straight tubes."""

import numpy as np

from hxopt.arrays import Array, Values
from hxopt.geometry.exchanger import Exchanger
from hxopt.geometry.layout import by_layout
from hxopt.mechanical.metal import Metal

_CONNORS = 3.0
_PINNED, _CLAMPED_PINNED, _CLAMPED = 9.87, 15.42, 22.37


def vibration(
    unit: Exchanger, metal: Metal, velocity: Array, shell_density: Array, tube_density: Array, sound_speed: Array | None
) -> Values:
    """`velocity` is that of the crossflow stream alone; `sound_speed` is None in a liquid."""
    do, di, ratio = unit.tube_diameter, unit.bore, unit.tube_pitch / unit.tube_diameter
    confinement = (
        by_layout(unit.layout, 0.96, 1.07, 0.96, 1.07) + by_layout(unit.layout, 0.5, 0.56, 0.5, 0.56) * ratio
    ) * ratio
    added_mass = (confinement**2 + 1) / (confinement**2 - 1)
    mass = (
        np.pi / 4 * (metal.of("density") * (do**2 - di**2) + tube_density * di**2 + added_mass * shell_density * do**2)
    )
    stiffness = metal.of("modulus") * np.pi / 64 * (do**2 - di**2) * (do**2 + di**2)
    spacing, end = unit.baffle_spacing, unit.end_spacing
    mode = np.minimum(_PINNED / (2 * spacing) ** 2, _CLAMPED_PINNED / (end + spacing) ** 2)
    mode = np.where(unit.baffle_count < 2, _CLAMPED / unit.tube_length**2, mode)
    frequency = np.sqrt(stiffness / mass) / (2 * np.pi) * mode
    critical = _CONNORS * frequency * np.sqrt(mass * (0.10 if sound_speed is None else 0.03) / shell_density)
    # Weaver and Fitzpatrick's Strouhal numbers, on the velocity between the tubes.
    shedding = velocity / do / (by_layout(unit.layout, 1.73, 2.0, 1.16, 2.0) * ratio)
    values = {
        "natural_frequency": frequency,
        "critical_velocity": critical,
        "vibration_ratio": velocity / critical,
        "vortex_shedding_ratio": shedding / frequency,
    }
    if sound_speed is not None:
        solidity = np.pi / 4 * do**2 / (unit.transverse_pitch * unit.row_pitch)
        values["acoustic_ratio"] = shedding / (sound_speed / np.sqrt(1 + solidity) / (2 * unit.shell_diameter))
    return values
