"""The heat transfer and the pressure drops at one operating point."""

from dataclasses import dataclass, replace

import numpy as np

from hxopt.correlations import closed_forms
from hxopt.correlations.bell_delaware import by_regime
from hxopt.exchangers.faults import Faults
from hxopt.exchangers.inputs import PointInputs
from hxopt.exchangers.phase_split import split
from hxopt.exchangers.rated import Rated, Solved, check_solution, rated, target_of, temperature_changes, without_fouling
from hxopt.exchangers.shell_and_tube.flow.bank import Bank, jr
from hxopt.exchangers.shell_and_tube.flow.outside import ShellModel
from hxopt.exchangers.shell_and_tube.flow.sizing import wetted_share
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.steps.length import no_steady_state
from hxopt.exchangers.shell_and_tube.steps.phase_figures import with_pool
from hxopt.fluids.flow import Flow, Service
from hxopt.quantities import SIDES
from hxopt.quantities.shell_and_tube import BellDelaware
from hxopt.support.arrays import Array
from hxopt.thermal import stretches
from hxopt.thermal.flooding import floods
from hxopt.thermal.phase_summary import PhaseSummary
from hxopt.thermal.solver import solve
from hxopt.thermal.summary import Exchange, Outlets, Summary


@dataclass(frozen=True)
class HeatTransfer(Rated):
    bank: Bank
    bell_delaware: BellDelaware


def heat_transfer(
    unit: Exchanger, point: PointInputs, service: Service, model: ShellModel, faults: Faults, *, clean: bool
) -> HeatTransfer:
    """`clean` asks for a second solve, without fouling."""
    (solved, wetted, whole), bank = _solve(unit, service, model, faults.ok), Bank(unit, service.shell.mass_flow)
    check_solution(service, solved, faults, no_steady_state([service]))
    target = target_of(unit, service, model, whole, faults)
    unfouled = _unfouled(unit, service, model, faults.ok) if clean else Outlets.unknown(len(faults.ok))
    outside, inside = (split(unit, service, side, solved) for side in SIDES)
    outside, changes = (
        with_pool(outside, unit, service.shell, solved, wetted),
        temperature_changes(service, solved.outlets),
    )
    correction = _f_correction(unit, service, solved, changes)
    found = rated(unit, point, service, model, Solved(solved, unfouled, target, outside, inside, correction))
    approach = np.where(
        (unit.co_current & (unit.shells == 1)) | unit.kettle,
        np.maximum(service.inlet_difference - changes[0] - changes[1], 0),
        found.performance.minimum_approach,
    )
    return HeatTransfer.completed(
        found,
        performance=replace(found.performance, minimum_approach=approach),
        bank=bank,
        bell_delaware=_bell_delaware(bank, service.shell, model, solved),
    )


def _solve(unit: Exchanger, service: Service, model: ShellModel, wanted: Array) -> tuple[Summary, Array, Exchange]:
    """The solution, the share of the area that is wetted, and the exchange were all of it so."""
    wetted = np.ones(len(wanted))
    if not service.changes_phase:
        plain = solve(unit, service, model, wanted, Summary)
        return plain, wetted, plain.outlets.exchange
    solved = solve(unit, service, model, wanted, PhaseSummary)
    whole = solved.exchange.take(np.arange(len(wanted)))
    if (wanted & unit.kettle).any():
        wetted = wetted_share(unit, service, model, whole, wanted)
        sunk = np.flatnonzero(wetted != 1)
        solved.put(sunk, solve(unit, service, model, (wetted > 0) & (wetted < 1), PhaseSummary, wetted), sunk)
    return solved, wetted, whole


def _unfouled(unit: Exchanger, service: Service, model: ShellModel, wanted: Array) -> Outlets:
    new, model = without_fouling(service, model)
    return (
        _solve(unit, new, model, wanted)[0].outlets if unit.kettle.any() else solve(unit, new, model, wanted, Outlets)
    )


def _f_correction(unit: Exchanger, service: Service, solved: Summary, changes: tuple[Array, Array]) -> Array:
    if service.changes_phase:
        # Spare area only subcools the condensate that floods it, and a cross down there harms no target.
        duty = solved.outlets.exchange.duty
        duty = np.where(floods(unit.plumbing, service), np.fmin(duty, service.target_duty), duty)
        found = stretches.f_correction(service, duty, unit.shells, unit.multipass, unit.co_current)
        return np.where(unit.kettle, 1.0, found)
    p, r = closed_forms.p_and_r(*changes, service.inlet_difference)
    found = closed_forms.f_correction(p, r, unit.shells, unit.tube_passes > 1, unit.co_current)
    if unit.single_path.all():
        return found
    return np.where(unit.single_path, found, np.where(r == 0, 1.0, solved.counterflow_share(service, unit.area)))


def _bell_delaware(bank: Bank, shell: Flow, model: ShellModel, solved: Summary) -> BellDelaware:
    reynolds = solved.bank_reynolds
    used = model.shell_side == "bell-delaware" and np.isnan(shell.film_coefficient).all() and not shell.changes_phase
    jb = by_regime(reynolds, lambda: bank.jb_laminar, lambda: bank.jb)
    js = by_regime(reynolds, lambda: bank.js_laminar, lambda: bank.js)
    factors, flowing = np.full(len(reynolds), 1.0 if used else np.nan), np.nan if shell.isothermal else 1.0
    return BellDelaware(
        crossflow_area=bank.crossflow_area,
        window_area=bank.window_area,
        ideal_coefficient=factors / (solved.shell.film_resistance * bank.jc * bank.jl * jb * js * jr(bank, reynolds)),
        jc=factors * bank.jc,
        jl=factors * bank.jl,
        jb=factors * jb,
        js=factors * js,
        jr=factors * jr(bank, reynolds),
        crossflow_pressure_drop=flowing * solved.crossflow_drop,
        window_pressure_drop=flowing * solved.turning_drop,
        end_pressure_drop=flowing * solved.end_drop,
    )
