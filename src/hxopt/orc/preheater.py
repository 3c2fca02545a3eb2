"""A cycle's preheater as a case to optimise."""

import math
from typing import Any

import numpy as np

from hxopt.case.cycle import as_fluid
from hxopt.case.editions import FORMAT
from hxopt.case.equilibrium.substance import substance_of
from hxopt.case.write import to_dict
from hxopt.concept.shells import shells
from hxopt.exchangers.shell_and_tube.mechanical import nozzles
from hxopt.orc.cycle import CycleResult
from hxopt.orc.supply import SupplyTable
from hxopt.support import caps
from hxopt.thermal.sizing import MET
from hxopt.units.kinds import ZERO_CELSIUS

_AIM = 1 + 1.25 * MET  # times the duty, so that sizing's tolerance leaves no design short of it
_SPENT = 0.8  # of the pressure in hand; the rest keeps the outlet clear of boiling


def _range(low: float, high: float, unit: str = "m") -> dict[str, str]:
    return {"min": f"{low:.2g} {unit}", "max": f"{high:.2g} {unit}"}


def preheater_case(result: CycleResult) -> dict[str, Any]:
    """Every design is sized to the cycle's duty, so the front trades cost against pumping power.

    The working fluid is on the shell side. That duty takes it to its boiling point, so it enters high enough
    to leave a little above the evaporating pressure.
    """
    spec, pressure, flow = result.case.cycle, result["evaporating_pressure"], result["working_fluid_flow"]
    written = to_dict(result.case)["cycle"]
    in_hand = min(1.25e5, 0.15 * pressure)
    service: dict[str, Any] = {
        "duty": f"{_AIM * result['preheater_duty'] / 1e3:.6g} kW",
        "shell_side": {
            "fluid": written["fluid"],
            "mass_flow": f"{flow:.5g} kg/s",
            "inlet_temperature": f"{result.heating.working[0] - ZERO_CELSIUS:.2f} degC",
            "inlet_pressure": f"{(pressure + in_hand) / 1e5:.5g} bar",
            "fouling": "0.00018 m2K/W",
        },
        "tube_side": {
            "fluid": written["source"]["fluid"],
            "mass_flow": f"{spec.source.mass_flow:.6g} kg/s",
            "inlet_temperature": f"{result['source_preheater_inlet_temperature'] - ZERO_CELSIUS:.2f} degC",
            "inlet_pressure": f"{spec.source.inlet_pressure / 1e5:.6g} bar",
            "fouling": "0.00009 m2K/W",
        },
    }
    by_f = shells(service)["shells"]
    needed = by_f if math.isfinite(by_f) else caps.SHELLS
    # Spare shells keep the tubes short, and make up for a specific heat that F does not see.
    most_shells = min(needed + max(3, needed // 2), caps.SHELLS)
    # Every shell has its nozzles and end zones, so a long train needs more pressure on both sides.
    in_hand = min(in_hand * max(needed / 4, 1), 0.15 * pressure)
    service["shell_side"]["inlet_pressure"] = f"{(pressure + in_hand) / 1e5:.5g} bar"
    tube_drop = min(0.5e5 * max(needed, 2), 0.2 * spec.source.inlet_pressure)

    liquid = substance_of(as_fluid(spec.fluid))
    liquid.set_saturated(pressure, 0)
    density = liquid.state.rhomass()
    source = SupplyTable(spec.source, result["pump_outlet_temperature"], "source")
    source_density = source.density(result["source_preheater_inlet_temperature"])
    gas = source_density < 200
    # The smallest shell that both nozzles fit on sets the scale.
    shell_nozzle = nozzles.nozzle_bore(np.array(flow), np.array(density), nozzles.SHELL_MOMENTUM, gas=False)
    source_flow = np.array(spec.source.mass_flow)
    tube_nozzle = nozzles.nozzle_bore(source_flow, np.array(source_density), nozzles.TUBE_MOMENTUM, gas)
    smallest = max(float(shell_nozzle), float(tube_nozzle), 0.06) / nozzles.WIDEST
    return {
        "format": FORMAT,
        "title": f"{result.case.title or 'ORC'}: preheater",
        **service,
        "geometry": {"tube_length": "auto", "layout": 30, "tube_wall": "1.4 mm", "sealing_strips": 1},
        "optimise": {
            "minimise": ["cost", "pumping_power"],
            "variables": {
                "shells": {"min": 1, "max": most_shells},
                "shell_diameter": _range(0.8 * smallest, min(4 * smallest, 9.9)),
                "tube_diameter": {"min": "10 mm", "max": "50 mm" if gas else "30 mm"},
                "pitch_ratio": {"min": 1.25, "max": 1.6},
                "baffle_spacing": _range(max(0.051, 0.3 * smallest), 3 * smallest),
                "baffle_cut": {"min": "15 %", "max": "45 %"},
                "tube_passes": {"choices": [1, 2, 4, 6]},
            },
        },
        "limits": {
            "tube_length": {"max": "12 m"},
            "shell_pressure_drop": {"max": f"{_SPENT * in_hand / 1e5:.3g} bar"},
            "tube_pressure_drop": {"max": f"{tube_drop / 1e5:.2g} bar"},
            "tube_velocity": {"max": "30 m/s"} if gas else {"min": "0.6 m/s", "max": "3 m/s"},
        },
    }
