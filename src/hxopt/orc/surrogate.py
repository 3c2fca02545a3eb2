"""The search over cycles, with a scaling law as each exchanger's surrogate. It only chooses what to design."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from hxopt.case.cycle import Cycle, CycleCase, as_fluid
from hxopt.case.fields import AUTO
from hxopt.case.search import Variable
from hxopt.orc.accounts import accounts, installation_factor
from hxopt.orc.cases import pinch_range
from hxopt.orc.drops import EXCHANGERS, Drop, Drops
from hxopt.orc.exchangers import Plant, valued_power
from hxopt.orc.services import RATED, Service, plant_cycle
from hxopt.orc.supply import pressure_of
from hxopt.orc.working_fluid import WorkingFluid, working_fluid
from hxopt.search.pareto.nsga2 import evolve, in_step
from hxopt.search.problem import Designs
from hxopt.search.space import Gene, Space, levels_of
from hxopt.support.arrays import Array
from hxopt.support.errors import CaseError, NoSolution

# An exchanger's price is a factor, in EUR, times its UA to a power. Air coolers grow by whole bays.
_EXPONENT, _AIR_EXPONENT = 0.8, 1.0
# These hold until a plant has been designed.
_FIRST_FACTOR, _FIRST_GAS_FACTOR, _FIRST_AIR_FACTOR = 4.0, 7.0, 1.0
_FIRST_DROPS = Drops(Drop(0.015, 0.02), Drop(0.015, 0.02), Drop(0.015, 0.15), Drop(0.015, 0.02))  # of the pressures
_LARGEST_DROP, _FIRST_AIR_DROP = 5e4, 150.0  # Pa
_FIRST_AIR_PINCH = 0.35  # of the way from the air to the condensate


def variables_of(case: CycleCase) -> dict[str, Variable]:
    """An evaporating pressure that is "best" is left to the search."""
    variables = dict(case.optimise.variables)
    if case.cycle.evaporating_pressure == AUTO and "evaporating_pressure" not in variables:
        critical = [_fluid(case.cycle.with_values({"fluid": x})).critical_pressure for x in fluids_of(case)]
        variables["evaporating_pressure"] = Variable(min(critical) / 100, RATED * max(critical))
    return variables


def fluids_of(case: CycleCase) -> tuple[str, ...]:
    return case.optimise.variables.get("fluid", Variable()).choices or (case.cycle.fluid_name,)


def _fluid(spec: Cycle) -> WorkingFluid:
    return working_fluid(as_fluid(spec.fluid))


def _gene(name: str, variable: Variable) -> Gene:
    try:
        levels = variable.choices or levels_of(name, Cycle.declared()[name], variable)
    except ValueError as error:
        raise CaseError(f"optimise.variables.{name} {error}") from None
    if not levels:
        assert variable.min is not None and variable.max is not None
        return Gene(f"cycle.{name}", variable.min, variable.max)
    return Gene(f"cycle.{name}", min(levels), max(levels), np.unique(np.array(levels, float)))


def _size(spec: Cycle, service: Service) -> float:
    by_air = service.name == "condenser" and spec.is_air_cooled
    return float(service.conductance ** (_AIR_EXPONENT if by_air else _EXPONENT))


def _to_the_sink(spec: Cycle) -> float:
    assert spec.sink
    return spec.condensing_temperature - spec.sink.inlet_temperature


@dataclass(frozen=True)
class Calibration:
    """What a designed plant says of cycles like its own."""

    factors: dict[str, float]  # of each exchanger's price
    drops: dict[str, Drop]
    air_pinch: float = _FIRST_AIR_PINCH

    @classmethod
    def of(cls, case: CycleCase, plant: Plant | None) -> "Calibration":
        air = {"condenser": _FIRST_AIR_FACTOR} if case.cycle.is_air_cooled else {}
        money = (case.costs.exchange_rate or 1) * case.costs.index / 800
        first = dict.fromkeys(EXCHANGERS, _FIRST_FACTOR) | {"recuperator": _FIRST_GAS_FACTOR} | air
        factors, drops = {name: money * x for name, x in first.items()}, dict[str, Drop]()
        if not plant:
            return cls(factors, drops)
        spec = case.cycle.with_values(plant.values)
        for service in plant_cycle(spec, Drops.of(plant.drops)).services:
            price = plant.figures[f"{service.name}_investment"] / installation_factor(spec, service.name)
            factors[service.name], drops[service.name] = price / _size(spec, service), service.drop
        return cls(factors, drops, spec.condenser_pinch / _to_the_sink(spec))


class SurrogateProblem:
    """The cycles of one working fluid, as a problem for NSGA-II."""

    def __init__(self, case: CycleCase, fluid: str, designed: Plant | None = None) -> None:
        self.case, self.fluid, self.why_not = case, fluid, ""
        held = ("fluid", *["condenser_pinch"] * case.cycle.is_air_cooled)
        self.space = Space([_gene(name, x) for name, x in variables_of(case).items() if name not in held])
        self._known = Calibration.of(case, designed)

    def values(self, genes: Array) -> dict[str, Any]:
        decoded = {name.partition(".")[2]: float(x[0]) for name, x in self.space.decode(genes[None]).items()}
        values = {"fluid": self.fluid} | {name: bool(x) if name == "recuperator" else x for name, x in decoded.items()}
        if self.case.cycle.is_air_cooled:
            usual = self._known.air_pinch * _to_the_sink(self.case.cycle.with_values(values))
            values["condenser_pinch"] = float(np.clip(usual, *pinch_range(self.case)))
        return values

    def drops(self, spec: Cycle) -> Drops:
        """As expected."""
        assert spec.sink
        if len(self._known.drops) >= len(EXCHANGERS) - (not spec.recuperator):
            return Drops(**self._known.drops)
        high, low = float(spec.evaporating_pressure), _fluid(spec).saturated_at(spec.condensing_temperature, 0).pressure
        heater = high, spec.source.inlet_pressure
        pressures = heater, heater, (low, pressure_of(spec.sink)), (high, low)
        drops = Drops.of(np.minimum(np.multiply(_FIRST_DROPS, pressures), _LARGEST_DROP))
        air = {"condenser": drops.condenser._replace(supply=_FIRST_AIR_DROP)} if spec.is_air_cooled else {}
        return drops._replace(**air | self._known.drops)

    def _objectives(self, genes: Array) -> tuple[float, float]:
        spec = self.case.cycle.with_values(self.values(genes))
        try:
            cycle = plant_cycle(spec, self.drops(spec))
            prices = {x.name: self._known.factors[x.name] * _size(spec, x) for x in cycle.services}
            figures = accounts(cycle, prices, self.case.costs)
        except (NoSolution, ValueError) as error:
            self.why_not = str(error)
            return 0.0, 0.0
        if (power := figures[valued_power(self.case)]) <= 0:
            self.why_not = "the pumps and the fans take more than the turbine gives"
        return figures["investment"], -power

    def __call__(self, genes: Array) -> Designs:
        objectives = np.array([self._objectives(row) for row in genes])
        return Designs.of(genes, objectives, (objectives[:, 1] >= 0).astype(float))

    def search(self, generations: int, start: Array | None = None) -> tuple[Designs, int]:
        """The cycles that were the best of their generation, and how many were tried. `start` holds genes."""
        settings = self.case.optimise
        if not self.space.genes:
            only = self(np.empty((1, 0)))
            return only.take(only.violation == 0), 1
        known = [] if start is None else [self(start)]
        first = known[0] if known else None
        island = partial(evolve, self.space, settings.population, first, generations, (settings.seed,))
        [(_, newcomers, evaluations)] = in_step(self, island)
        found = Designs.join(*known, *newcomers)
        return found.take(found.violation == 0), evaluations
