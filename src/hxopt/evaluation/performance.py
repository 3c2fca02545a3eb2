"""The thermal and hydraulic quantities of one operating point."""

from dataclasses import replace

import numpy as np

from hxopt.arrays import Array, Values
from hxopt.evaluation.faults import Check, Faults
from hxopt.evaluation.targets import has_target
from hxopt.fluids.flow import Flow, Service
from hxopt.fluids.table import ROUNDING
from hxopt.geometry.exchanger import Exchanger
from hxopt.thermal import closed_forms
from hxopt.thermal.bank import Bank, by_regime, jr
from hxopt.thermal.local import LEAST_PRESSURE
from hxopt.thermal.sizing import required_scale
from hxopt.thermal.solver import solve
from hxopt.thermal.summary import outlets, summarise
from hxopt.thermal.transfer import Model
from hxopt.units.convert import celsius, show
from hxopt.units.kinds import PRESSURE

_HYDRAULICS = ("pressure_drop", "bundle_pressure_drop", "nozzle_pressure_drop", "pressure_loss", "outlet_pressure",
               "velocity", "reynolds", "prandtl", "mass_flow")  # fmt: skip


def performance(unit: Exchanger, service: Service, model: Model, clean: bool, faults: Faults) -> Values:
    """Besides named quantities, the result holds the means that the mechanical checks and the warnings need."""
    values = solve(unit, service, model, faults.ok, summarise)
    for side, flow in service.flows.items():
        drop = flow.pressure - values[f"{side}_outlet_pressure"]
        values |= {
            f"{side}_mass_flow": flow.mass_flow,
            f"{side}_inlet_temperature": flow.temperature,
            f"{side}_inlet_pressure": np.full(len(drop), flow.pressure),
            f"{side}_pressure_drop": drop,
            f"{side}_nozzle_pressure_drop": drop - values[f"{side}_bundle_pressure_drop"],
            f"{side}_pressure_loss": drop / flow.pressure,
        }
        faults.give_up(*_stream_checks(side, flow, values))
    faults.give_up(_unconverged(values["duty"], "; is a gas losing most of its pressure?"))
    values |= _terminals(unit, service, values)
    values |= _resistances(unit, service, model, values)
    values |= _bell_delaware(unit, service, model, values)
    if has_target(service):
        scale = required_scale(unit, service, model, values, faults.ok)
        faults.give_up(_unconverged(scale, " on the required area"))
        values["target_duty"] = service.target_at(values["shell_outlet_pressure"], values["tube_outlet_pressure"])
        values |= {"required_area": scale * unit.area, "overdesign": 1 / scale - 1}
    if clean:
        shell, tube = (replace(flow, fouling=np.zeros(len(faults.ok))) for flow in service.flows.values())
        new = replace(service, shell=shell, tube=tube)
        unfouled = solve(unit, new, replace(model, cleanliness=np.ones(len(faults.ok))), faults.ok, outlets)
        values |= {"clean_duty": unfouled["duty"], "clean_phase_margin": unfouled["phase_margin"]}
    for side, flow in service.flows.items():
        if flow.isothermal:
            unknown = [f"{side}_{name}" for name in _HYDRAULICS]
            unknown += [f"{zone}_pressure_drop" for zone in ("crossflow", "window", "end") if side == "shell"]
            values |= dict.fromkeys(unknown, np.full(len(faults.ok), np.nan))
    return values


def _unconverged(result: Array, detail: str) -> Check:
    return Check(np.isnan(result), "the solver did not converge", lambda i: f"the solver did not converge{detail}")


def _stream_checks(side: str, flow: Flow, values: Values) -> list[Check]:
    envelope, outlet = flow.table.envelope, values[f"{side}_outlet_temperature"]
    beyond = (outlet > envelope.highest + ROUNDING) | (outlet < envelope.lowest - ROUNDING)
    return [
        Check(
            values[f"{side}_pressure_loss"] > 1 - LEAST_PRESSURE,
            f"the {side} side runs out of pressure",
            lambda i: (
                f"{side}_side.inlet_pressure = {show(flow.pressure, PRESSURE)} cannot drive this flow: the "
                "stream would lose all of its pressure; lower the flow, or give it more room"
            ),
        ),
        Check(
            beyond & envelope.binding & (values[f"{side}_phase_margin"] >= 0),
            f"the {side}-side fluid leaves its model's range",
            lambda i: (
                f"{side}_side.fluid would leave at about {celsius(outlet[i])}, outside the range of its model, "
                f"{celsius(envelope.lowest)} to {celsius(envelope.highest)}; give own data in its place"
            ),
        ),
    ]


def _terminals(unit: Exchanger, service: Service, values: Values) -> Values:
    sign, duty, difference = service.sign, values["duty"], service.inlet_difference
    shell_change = sign * (values["shell_outlet_temperature"] - service.shell.temperature)
    tube_change = sign * (service.tube.temperature - values["tube_outlet_temperature"])
    p, r = closed_forms.p_and_r(shell_change, tube_change, difference)
    conductance = values["overall_coefficient"] * unit.area
    approach = service.approaches(duty, values["shell_pressure_drop"], values["tube_pressure_drop"]).min(axis=1)
    # Of the stream with a target temperature, or else of the one that sets the effectiveness.
    by_shell = np.isfinite(service.shell.target_temperature) | (
        np.isnan(service.tube.target_temperature) & (shell_change >= tube_change)
    )
    isobaric = sign * np.where(
        by_shell,
        service.shell.heat_to(values["shell_outlet_temperature"]),
        -service.tube.heat_to(values["tube_outlet_temperature"]),
    )
    return {
        "throttling_share": 1 - duty / np.maximum(isobaric, duty),
        "area": unit.area,
        "effectiveness": p,
        "ntu": conductance * p * difference / duty,
        "lmtd": closed_forms.log_mean(difference - shell_change, difference - tube_change),
        "f_correction": closed_forms.f_correction(p, r, unit.shells, unit.tube_passes > 1, unit.co_current),
        "mean_temperature_difference": duty / conductance,
        "minimum_approach": np.where(
            unit.co_current & (unit.shells == 1), np.maximum(difference - shell_change - tube_change, 0), approach
        ),
        "wall_phase_margin": np.minimum(values["shell_wall_margin"], values["tube_wall_margin"]),
    }


def _resistances(unit: Exchanger, service: Service, model: Model, values: Values) -> Values:
    shell_film, tube_film = values["resistance_shell_film"], values["resistance_tube_film"]
    ratio = unit.tube_diameter / unit.bore
    return {
        "shell_coefficient": 1 / shell_film,
        "tube_coefficient": ratio / tube_film,
        "clean_coefficient": 1 / (shell_film + unit.wall_resistance + tube_film),
        "resistance_shell_fouling": service.shell.fouling,
        "resistance_wall": unit.wall_resistance,
        "resistance_tube_fouling": service.tube.fouling * ratio,
        "resistance_cleanliness": (1 - model.cleanliness) / values["overall_coefficient"],
    }


def _bell_delaware(unit: Exchanger, service: Service, model: Model, values: Values) -> Values:
    bank, reynolds = Bank(unit, service.shell.mass_flow), values["bank_reynolds"]
    found = {
        "crossflow_area": bank.crossflow_area,
        "window_area": bank.window_area,
        "baffle_overlap": bank.crossflow_rows,
    }
    if service.shell.isothermal:
        return found
    found["window_velocity_ratio"] = bank.crossflow_area / bank.window_area
    found["crossflow_stream_velocity"] = (
        bank.flux / values["shell_lowest_density"] * np.sqrt(bank.rl * by_regime(bank, "rb", reynolds))
    )
    if model.shell_side != "bell-delaware" or not np.isnan(service.shell.film_coefficient).all():
        return found
    factors = {
        "jc": bank.jc,
        "jl": bank.jl,
        "jb": by_regime(bank, "jb", reynolds),
        "js": by_regime(bank, "js", reynolds),
        "jr": jr(bank, reynolds) * np.ones(len(reynolds)),
    }
    return (
        found | factors | {"ideal_coefficient": values["shell_coefficient"] / np.prod(list(factors.values()), axis=0)}
    )
