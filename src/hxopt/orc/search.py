"""The search for a plant's front: survey the cycles, design a few to learn real prices, survey again, design."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import moocore
import numpy as np

from hxopt.case.cycle import Cycle, CycleCase, as_fluid
from hxopt.case.saturation import saturation_pressure
from hxopt.fluids.library import Library
from hxopt.orc.cases import for_kettles, rules_of
from hxopt.orc.choosing import Design
from hxopt.orc.drops import EXCHANGERS, Drops
from hxopt.orc.exchangers import Brief, Plant, design_plant, valued_power
from hxopt.orc.supply import SupplyTable, about, pressure_of
from hxopt.orc.surrogate import SurrogateProblem, fluids_of
from hxopt.orc.year import check_weather
from hxopt.search.pareto.front import spread
from hxopt.search.pareto.topsis import topsis
from hxopt.search.workers import Task, Workers
from hxopt.support.arrays import Array
from hxopt.support.errors import CaseError, NoSolution

Attempt = Plant | str  # or why there is none
_DEAREST = 2.0  # times the lowest investment per watt; a dearer plant is of no interest
_FIRST_SURVEY = 0.3  # of the generations: it need only find a fair cycle to learn prices from
_PIONEER_AMONG = 7  # cycles along a fluid's front
_WAVES = 3  # in which the front is designed, each starting from the plants before it
_REFINED, _REFINING = 2, 4.0  # plants that are nearest to being picked, and the effort of their second search
_LIKE = 3  # plants whose exchangers start a search


class Candidate(NamedTuple):
    values: dict[str, Any]
    investment: float
    power: float
    drops: Drops


class Survey(NamedTuple):
    front: list[Candidate]
    genes: Array  # of the front
    evaluations: int
    why_not: str


def check(case: CycleCase) -> None:
    source, sink = case.cycle.source, case.cycle.sink
    if not sink:
        raise CaseError(
            "cycle.sink is missing: a plant needs its fluid and inlet_temperature, and water's inlet_pressure"
        )
    if sink.inlet_temperature >= source.inlet_temperature:
        raise CaseError("cycle.sink.inlet_temperature must be below the source's")
    # Checked here and not with the case, so that a stored run with such a sink opens.
    if sink.is_air and (sink.fluid != "Air" or sink.cleaning or sink.material):
        raise CaseError('cycle.sink of an air cooler takes plain fluid = "Air", and no cleaning or material')
    if not case.costs.operating_hours:
        raise CaseError("costs.operating_hours must be above 0 h for a plant")
    for name, stream, other in (("source", source, sink), ("sink", sink, source)):
        SupplyTable(stream, other.inlet_temperature, name)
        with about(f"cycle.{name}.fluid"):  # its exchangers need a viscosity too
            Library().table(
                as_fluid(stream.fluid), pressure_of(stream), stream.inlet_temperature, other.inlet_temperature
            )
    check_weather(case.cycle)
    rules_of(case, air_cooler=False)
    if "fluid" not in case.optimise.variables:
        _check_working_fluid(case.cycle)


def _check_working_fluid(spec: Cycle) -> None:
    """Before the search, so that one message asks for all the data that its exchangers lack."""
    fluid, cold = as_fluid(spec.fluid), spec.condensing_temperature
    if (pressure := saturation_pressure(fluid, cold, 0)) > 0:
        with about("cycle.fluid"):
            Library().phase_table(fluid, pressure, cold, cold)


def steps_of(case: CycleCase) -> int:
    """How many plants are designed, at most."""
    return len(fluids_of(case)) + case.optimise.plants + min(_REFINED, case.optimise.plants)


def _survey(case: CycleCase, fluid: str, designed: Plant | None = None, start: Array | None = None) -> Survey:
    """The first of a fluid, or the second, which carries on from it with the prices of a `designed` plant."""
    problem, generations = SurrogateProblem(case, fluid, designed), case.optimise.generations
    first = math.ceil(_FIRST_SURVEY * generations)
    found, evaluations = problem.search(generations - first if designed else first, start)
    front, rows = [], _efficient(found.objectives)
    for row in rows:
        values, (investment, loss) = problem.values(found.genes[row]), found.objectives[row].tolist()
        front.append(Candidate(values, investment, -loss, problem.drops(case.cycle.with_values(values))))
    return Survey(front, found.genes[rows], evaluations, problem.why_not)


def _efficient(objectives: Array) -> list[int]:
    """The rows that no other beats, by rising investment."""
    rows = np.flatnonzero(moocore.is_nondominated(objectives)) if len(objectives) else np.empty(0, int)
    return list(rows[np.argsort(objectives[rows, 0])])


def _along_the_front(candidates: list[Candidate], count: int) -> list[tuple[Candidate, float]]:
    """Cycles, each with the price of its lost power, from the middle of the front outwards."""
    objectives = np.array([[x.investment, -x.power] for x in candidates])
    per_watt = -objectives[:, 0] / objectives[:, 1]
    rows = np.array([row for row in _efficient(objectives) if per_watt[row] <= _DEAREST * per_watt.min()])
    rows = rows[spread(objectives[rows], count)]
    # Lost power is priced at the front's slope there: the investment for one more watt.
    slopes = np.gradient(objectives[rows, 0], -objectives[rows, 1]) if len(rows) > 1 else per_watt[rows]
    worths = np.clip(slopes, 0.5 * per_watt.min(), 5 * per_watt.min()).tolist()
    order = np.argsort(np.abs(np.arange(len(rows)) - (len(rows) - 1) / 2), kind="stable")
    return [(candidates[rows[place]], worths[place]) for place in order]


def _pioneer(front: list[Candidate]) -> Brief:
    """A fluid's first plant, from the middle of its front."""
    (candidate, worth), *_ = _along_the_front(front, _PIONEER_AMONG)
    return Brief(candidate.values, worth, candidate.drops, {})


def _follower(case: CycleCase, candidate: Candidate, worth: float, plants: list[Plant]) -> Brief:
    """It starts from the plants that are nearest in size, those of its own fluid first."""

    def distance(plant: Plant) -> float:
        sizes = plant.figures["investment"] / candidate.investment, plant.figures[valued_power(case)] / candidate.power
        return float(np.abs(np.log(sizes)).sum()) + (plant.values["fluid"] != candidate.values["fluid"])

    nearest, starts, drops = sorted(plants, key=distance), dict[str, list[Design]](), candidate.drops._asdict()
    for name in EXCHANGERS:
        like = [plant for plant in nearest if name in plant.starts][:_LIKE]
        starts[name] = [design for plant in like for design in plant.starts[name]]
        if like and like[0].values["fluid"] == candidate.values["fluid"]:
            drops[name] = getattr(Drops.of(like[0].drops), name)
    return Brief(candidate.values, worth, Drops(**drops), starts)


def _likely_picks(case: CycleCase, attempts: Sequence[Attempt]) -> list[Brief]:
    """Again and for longer, since these are the exchangers that will be ordered."""
    front, settings, briefs = front_of(case, attempts), case.optimise, []
    weights = [settings.weights.get(name, 1.0) for name in settings.objectives]
    closeness = topsis(_objectives(case, front), weights, settings.normalisation)
    for row in np.argsort(-closeness, kind="stable")[: min(_REFINED, settings.plants)]:
        plant, figures = front[row], front[row].figures
        own = Candidate(plant.values, figures["investment"], figures[valued_power(case)], Drops.of(plant.drops))
        brief = _follower(case, own, plant.worth or figures["specific_investment"], _plants(attempts))
        briefs.append(replace(brief, effort=_REFINING))
    return briefs


def _plants(attempts: Sequence[Attempt]) -> list[Plant]:
    return [attempt for attempt in attempts if isinstance(attempt, Plant)]


def search_plants(
    case: CycleCase, workers: Workers, done: Sequence[Attempt], on_plant: Callable[[list[Attempt]], None]
) -> tuple[list[Attempt], int]:
    """Every plant that was designed, in a fixed order, and the count of cycles tried. `done` are the first of them."""
    attempts: list[Attempt] = []

    def design(run: Callable[[Sequence[Task]], Iterator[Any]], briefs: list[Brief]) -> None:
        attempts.extend(known := done[len(attempts) : len(attempts) + len(briefs)])
        for attempt in run([partial(design_plant, case, brief) for brief in briefs[len(known) :]]):
            attempts.append(attempt)
            on_plant(attempts)

    with workers.started(steps_of(case), math.inf) as run:
        for surveyed in filter(None, [for_kettles(case), case]):
            first = dict(
                zip(fluids_of(case), run([partial(_survey, surveyed, x) for x in fluids_of(case)]), strict=True)
            )
            if any(survey.front for survey in first.values()):
                break
        else:
            why_not = next(iter(first.values())).why_not
            raise NoSolution(f"no values within the variables' ranges make a cycle; for one, {why_not}")
        design(run, [_pioneer(survey.front) for survey in first.values() if survey.front])
        if not (pioneers := {plant.values["fluid"]: plant for plant in _plants(attempts)}):
            raise NoSolution(str(attempts[0]))
        second = list(run([partial(_survey, surveyed, x, plant, first[x].genes) for x, plant in pioneers.items()]))
        candidates = [candidate for survey in second for candidate in survey.front]
        chosen = _along_the_front(candidates, case.optimise.plants) if candidates else []
        size = math.ceil(case.optimise.plants / _WAVES)
        for start in range(0, len(chosen), size):
            design(run, [_follower(case, *x, _plants(attempts)) for x in chosen[start : start + size]])
        design(run, _likely_picks(case, attempts))
    return attempts, sum(survey.evaluations for survey in (*first.values(), *second))


def _objectives(case: CycleCase, plants: Sequence[Plant]) -> Array:
    return np.array([[x.figures["investment"], -x.figures[case.optimise.maximise[0]]] for x in plants])


def front_of(case: CycleCase, attempts: Sequence[Attempt]) -> list[Plant]:
    """Where any plant keeps every rule of the practice, only those that do. A second design replaces the first."""

    def brief(plant: Plant) -> tuple[Any, ...]:
        return plant.worth, *(x for name, x in plant.values.items() if name != "condenser_pinch")

    plants = [plant for plant in _plants(attempts) if not any(plant.waived.values())] or _plants(attempts)
    plants = list({brief(plant): plant for plant in plants}.values())
    return [plants[row] for row in _efficient(_objectives(case, plants))]
