"""The nozzles of both sides, each sized for its most demanding operating point."""

from typing import NamedTuple

import numpy as np

from hxopt.exchangers.inputs import AUTO_CODE
from hxopt.exchangers.shell_and_tube.geometry.types import IMPINGEMENT, SHELL_TYPES, trait
from hxopt.exchangers.shell_and_tube.inputs import GeometryInputs
from hxopt.exchangers.shell_and_tube.mechanical import nozzles
from hxopt.exchangers.shell_and_tube.mechanical.thickness import Necks
from hxopt.exchangers.shell_and_tube.steps.phase_nozzles import Passing, boiling_inlet, entering, leaving, wet_inlet
from hxopt.fluids.flow import Service
from hxopt.fluids.table import DENSITY
from hxopt.support.arrays import Amount, Array, given_or, nan
from hxopt.units.kinds import ATMOSPHERE


class Nozzle(NamedTuple):
    """Of one side, for its most demanding operating point."""

    bore: Array
    demand: Array  # the stream's m/√ρ

    @property
    def momentum(self) -> Array:
        return nozzles.momentum(self.demand, self.bore)


def _lowest_density(service: Service, side: str) -> Array:
    """The lowest density that a stream can have in any unit, since one may well overshoot its target."""
    flow, most = service.flows[side], np.minimum(*service.capacities()) * service.sign * (1 if side == "shell" else -1)
    return np.minimum(*(flow.table.at(DENSITY, flow.enthalpy + heat / flow.mass_flow) for heat in (0, most)))


def _passing(service: Service, side: str, momentum: Amount, kettle: Array, outlet: bool) -> Passing:
    flow = service.flows[side]
    if flow.changes_phase:
        return leaving(service, side, momentum, kettle) if outlet else entering(flow, momentum)
    return Passing(
        flow.mass_flow,
        _lowest_density(service, side),
        momentum,
        not flow.table.liquid,
        nozzles.fastest_vapour(ATMOSPHERE),
    )


def _nozzles(
    given: Array, passing: list[Passing], trains: Array, loading: Array, necks: Necks, froude: float | None
) -> Nozzle:
    bore = demand = nan(len(given))
    for mass_flow, density, momentum, gas, fastest, drains in passing:
        each = mass_flow / trains
        bore = np.fmax(bore, nozzles.nozzle_bore(each / np.sqrt(loading), density, momentum, gas, fastest, necks))
        if froude and np.any(drains):
            gentle = density * nozzles.draining_velocity(each / density, froude) ** 2
            bore = np.fmax(bore, np.where(drains, nozzles.nozzle_bore(each, density, gentle, False, necks=necks), 0))
        demand = np.fmax(demand, each / np.sqrt(density))
    return Nozzle(given_or(given, bore), demand)


class Openings(NamedTuple):
    """A unit's nozzles. There are `inlets` of the shell's inlet, and of a kettle's outlet."""

    shell_inlet: Nozzle
    shell_outlet: Nozzle
    tube_inlet: Nozzle
    tube_outlet: Nozzle
    inlets: Array
    plate: Array
    shell_limit: Array  # of ρv² in the shell's inlet


def size_nozzles(
    given: GeometryInputs, services: list[Service], necks: tuple[Necks, Necks], domed: Array, froude: float | None
) -> Openings:
    """`domed` marks the condensers whose vapour may be shared among several inlets. `froude` limits a drain."""
    shell_type = given.shell_type.astype(int)
    outlets, kettle = (trait(SHELL_TYPES, shell_type, x) for x in (lambda x: x.outlets, lambda x: x.kettle))

    def sized(side: str, momentum: Amount, count: Amount, outlet: bool) -> Nozzle:
        bore, loading = (getattr(given, f"{side}_nozzle{name}") for name in ("", "_loading"))
        flowing, pool = [x for x in services if not x.flows[side].isothermal], kettle & (side == "shell")
        passing = [_passing(x, side, momentum, pool, outlet) for x in flowing]
        return _nozzles(bore, passing, given.parallel * count, loading, necks[side == "tube"], froude)

    # Behind a plate, the shell nozzle may be driven as hard as the entrance.
    asked, auto = (given.impingement == IMPINGEMENT.index(name) for name in ("plate", "auto"))
    wet, boiling = (np.any([state(x.shell) for x in services], axis=0) for state in (wet_inlet, boiling_inlet))
    asked, bare = asked | (auto & wet), np.where(boiling, nozzles.BOILING_MOMENTUM, nozzles.SHELL_MOMENTUM)
    allowed, changing = np.where(asked, nozzles.ENTRANCE_MOMENTUM, bare), any(x.shell.changes_phase for x in services)
    inlets = np.where(given.shell_inlets == AUTO_CODE, 1, given.shell_inlets)
    inlet = sized("shell", allowed, inlets, False)
    if (free := domed & (given.shell_inlets == AUTO_CODE) & np.isnan(given.shell_nozzle)).any():
        inlets = np.where(free, np.ceil((inlet.bore / (nozzles.WIDEST * given.shell_diameter)) ** 2), inlets)
        inlet = sized("shell", allowed, inlets, False)
    outlet, tube_inlet = inlet, sized("tube", nozzles.TUBE_MOMENTUM, 1, False)
    if changing or (outlets != inlets).any():
        outlet = sized(
            "shell", nozzles.ENTRANCE_MOMENTUM if changing else allowed, np.where(kettle, inlets, outlets), True
        )
    tube_outlet = tube_inlet
    if any(x.tube.changes_phase for x in services):
        tube_outlet = sized("tube", nozzles.TUBE_MOMENTUM, 1, True)
    plate = asked | (auto & (inlet.momentum > bare))
    return Openings(
        inlet, outlet, tube_inlet, tube_outlet, inlets, plate, np.where(plate, nozzles.ENTRANCE_MOMENTUM, bare)
    )
