"""From the geometry keys to whole bays: their checks, their nozzles, their air, and the length that meets a target."""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from hxopt.correlations.tube_friction import TRANSITION, end_losses
from hxopt.exchangers.air_cooler.inputs import AirInputs
from hxopt.exchangers.air_cooler.unit import BARE_ENDS, Cooler, Tubes
from hxopt.exchangers.faults import Check, Faults
from hxopt.exchangers.inputs import AUTO_CODE
from hxopt.exchangers.metal import Metal
from hxopt.exchangers.pressures import with_pressures
from hxopt.exchangers.standards import pipes
from hxopt.fluids.flow import Service
from hxopt.fluids.table import DENSITY, VISCOSITY
from hxopt.support.arrays import Array, bridge, given_or
from hxopt.thermal.grid import MOST_PASSES
from hxopt.thermal.sizing import Surplus, find_root
from hxopt.thermal.solver import solve
from hxopt.thermal.surface import METAL_TEMPERATURES
from hxopt.thermal.unit import Model
from hxopt.units.convert import mm
from hxopt.units.kinds import ATMOSPHERE

_SHORTEST, _USUAL_LENGTH, _LONGEST = 0.3, 9.0, 60.0  # m
_MOMENTUM, _FASTEST_GAS, _FASTEST_IN_VACUUM = 3000.0, 30.0, 70.0  # in a nozzle: kg/(m s²), and m/s
_NOZZLE_SHARE = 0.15  # of an allowed pressure drop, in one nozzle
_SMALLEST_NOZZLE, _USUAL_NOZZLE = 0.04, 0.31  # m
_FARTHEST, _CLOSEST = 2.1, 0.7  # m of header for each nozzle


def _checks(unit: Tubes) -> list[Check]:
    def check(failed: Array, message: str) -> Check:
        return Check(failed, message.partition(";")[0], lambda _: f"geometry.{message}")

    return [
        check(
            (unit.tube_passes > unit.rows) & (unit.tube_passes % unit.rows > 0),
            "tube_passes is more than the rows, and no multiple of them; each row must hold as many passes as the next",
        ),
        check(
            np.minimum(unit.tube_passes, unit.rows) > MOST_PASSES,
            f"tube_passes puts more than {MOST_PASSES} passes above each other; give fewer of them, or fewer rows",
        ),
        check(
            (unit.tube_passes > unit.rows) & (unit.tubes_per_row % (unit.bundles * unit.tube_passes / unit.rows) > 0),
            "tubes_per_row gives unequal passes; make it a multiple of the bundles times the passes in a row",
        ),
        check(
            (unit.layers > 1) & (unit.last_pass_rows > unit.rows - unit.layers + 1),
            "last_pass_rows leaves too few rows for the other passes; lower it, or remove it",
        ),
        check(unit.surface.bore <= 0, "tube_wall leaves no bore; it must be under half the tube_diameter"),
        check(unit.fin_density * unit.fin_thickness >= 1, "fin_thickness leaves no gap; lower it or the fin_density"),
        Check(
            unit.pitch < unit.fin_diameter * (1 - 1e-9),
            "the fins overlap",
            lambda i: f"geometry.tube_pitch = {mm(unit.pitch[i])} is less than the fins' {mm(unit.fin_diameter[i])}",
        ),
    ]


@cache
def _nozzle_bores() -> Array:
    """Standard-weight pipe, but for the sizes that API 661 rules out."""
    return np.array([x.bore for x in pipes() if x.schedule == "STD" and x.nps not in (1.25, 2.5, 5)])


def _needed_bores(unit: Tubes, service: Service, allowed: Array) -> Array:
    """Of one inlet and one outlet for each bundle."""
    flow = service.tube
    if flow.isothermal:
        return np.zeros((2, len(allowed)))
    density = np.array(
        [flow.table.at(DENSITY, flow.enthalpy - x / flow.mass_flow) for x in (0, service.intended_duty())]
    )
    fastest = min(_FASTEST_GAS * max(ATMOSPHERE / flow.table.pressure, 1) ** (1 / 3), _FASTEST_IN_VACUUM)
    flux = np.minimum(np.sqrt(np.fmin(_MOMENTUM, 2 * _NOZZLE_SHARE * allowed) * density), fastest * density)
    if flow.changes_phase:  # condensate drains at half the speed
        flux[1] /= 2
    return np.sqrt(4 / np.pi * flow.mass_flow / (unit.bays * unit.bundles * flux))


def _with_nozzles(unit: Tubes, inputs: AirInputs, services: list[Service]) -> Cooler:
    allowed = (point.tube.allowed_pressure_drop for point in inputs.points)
    needed = np.max([_needed_bores(unit, *point) for point in zip(services, allowed, strict=True)], axis=0)
    width, sold = unit.face_width / unit.bundles / unit.abreast, _nozzle_bores()
    count = np.maximum(
        np.ceil(width / _FARTHEST), np.minimum(np.ceil((needed[0] / _USUAL_NOZZLE) ** 2), width // _CLOSEST)
    )
    each = np.maximum(needed / np.sqrt(count), _SMALLEST_NOZZLE)
    inlet, outlet = np.maximum(sold[np.minimum(np.searchsorted(sold, each), len(sold) - 1)], each)
    inlet = given_or(unit.tube_nozzle, inlet)
    outlet = np.minimum(inlet, outlet) if services[0].changes_phase else inlet
    return Cooler.completed(unit, inlet_nozzles=count, inlet_bore=inlet, outlet_bore=outlet)


def assemble(inputs: AirInputs, services: list[Service], metal: Metal, faults: Faults) -> Cooler:
    given, stated = inputs.geometry, inputs.construction.wall_conductivity[:, None]
    unit = Tubes.completed(
        given,
        tube_length=given_or(given.tube_length, given.overall_tube_length - BARE_ENDS),
        wall_conductivity=given_or(stated, metal.conductivity(METAL_TEMPERATURES)),
    )
    faults.refuse(*_checks(unit))
    warm = np.any([service.sign < 0 for service in services], axis=0)
    faults.give_up(Check(warm, "the air is too warm", lambda _: "air.inlet_temperature must be below the hot_stream's"))
    return _with_nozzles(unit, inputs, services)


def return_loss(unit: Tubes, service: Service, given: Array) -> Array:
    """In velocity heads for each layer, which the network takes as one pass. NaN leaves it to the network."""
    flow, reynolds = service.tube, np.full(len(given), np.inf)
    if not (flow.isothermal or flow.changes_phase):
        viscosity = flow.table.at(VISCOSITY, flow.enthalpy - service.intended_duty() / flow.mass_flow / 2)
        each = flow.mass_flow * unit.abreast / (unit.bays * unit.tubes_per_row)
        reynolds = 4 * each / (np.pi * unit.surface.bore * viscosity)
    usual = bridge(
        reynolds, *TRANSITION, *(partial(end_losses, unit.tube_passes, np.array(False), x) for x in (True, False))
    )
    return np.where(unit.abreast > 1, unit.abreast * given_or(given, usual), given)


def blown(unit: Cooler, inputs: AirInputs, services: list[Service], model: Model, faults: Faults) -> list[Service]:
    """The services with the air that the fans move. They move the same volume, however dense it is."""

    def with_air(service: Service) -> Service:
        density = service.shell.table.at(DENSITY, service.shell.enthalpy)
        return replace(service, shell=replace(service.shell, mass_flow=unit.face_area * unit.face_velocity * density))

    return with_pressures(inputs.points, list(map(with_air, services)), lambda _: unit, model, faults)[1]


def with_length(unit: Cooler, inputs: AirInputs, services: list[Service], model: Model, faults: Faults) -> Cooler:
    """Where the length is "auto": the one that meets every target with its margin, at the same face velocity."""
    sized = unit.tube_length == AUTO_CODE
    if not sized.any():
        return unit
    aimed = [np.isfinite(service.target_duty).any() for service in services]
    why = 'geometry.tube_length = "auto" needs a target: give hot_stream an outlet_temperature or a quality, or a duty'
    faults.refuse(Check(sized & (not any(aimed)), "there is no target", lambda _: why))

    choked = np.zeros_like(sized)

    def at(log_length: Array) -> Cooler:
        return replace(unit, tube_length=np.where(sized, np.exp(log_length), unit.tube_length))

    def surplus(log_length: Array, going: Array) -> Array:
        trial, scratch, found = at(log_length), Faults(len(going), inputs.case.stream_names), []
        scratch.ok = going
        for service, has_target in zip(blown(trial, inputs, services, model, scratch), aimed, strict=True):
            if has_target:
                past = Surplus(service)
                solved = solve(trial, service, model, going, past.digest, 1 / (1 + model.margin))
                spent = solved.tube_outlet_pressure < service.tube.table.least_pressure
                # Longer tubes lose more pressure, unless they condense a vapour sooner.
                found.append(np.where(spent, -1 if service.changes_phase else 1, past(solved)))
                choked[spent] = True
        return np.min(found, axis=0)

    start, going = np.full(len(sized), np.log(_USUAL_LENGTH)), sized & faults.ok
    if not going.any():
        return at(start)
    bounds = np.log(_SHORTEST), np.log(_LONGEST)
    root = find_root(surplus, (start, surplus(start, going)), 1.5, going, bounds, services[0].changes_phase)
    more, fewer = (f"give {x} bays, rows or tubes_per_row" for x in ("more", "fewer"))
    spent = "hot_stream would lose all of its pressure in these tubes; give fewer tube_passes, or more bays"
    faults.give_up(
        Check(choked & ~np.isfinite(root), "the tube side runs out of pressure", lambda _: spent),
        Check(root == np.inf, "no tube length is enough", lambda _: f"tubes of {_LONGEST:g} m miss the target; {more}"),
        Check(
            root == -np.inf, "any tube length is enough", lambda _: f"tubes of {mm(_SHORTEST)} are too long; {fewer}"
        ),
        Check(sized & np.isnan(root), "the solver did not converge", lambda _: f"no tube length was found; {more}"),
    )
    return at(np.where(np.isfinite(root), root, start))
