"""The search for the one best design in a catalogue.

Few of its designs are feasible, and the best lie against several limits at once, so a random change nearly always
fails. Here a good design is changed in a few genes, a guide that is learnt on the way adjusts the others to bring it
back to the limits, and only the most promising of such children are rated. A small catalogue is rated whole.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import moocore
import numpy as np

from hxopt.search.catalogue.guide import Aim, Guide, adjust
from hxopt.search.catalogue.pool import Goal, Pool
from hxopt.search.problem import Problem
from hxopt.support.arrays import SINGLE, Array

GENERATION = 1200  # designs rated together
_GRID = 160  # levels for a range
_MOST_GENERATIONS = 150  # a longer search has larger ones, since each looks through the whole pool
_CANDIDATES = 3  # children made for each one that is rated


class _Tuning(NamedTuple):
    """How the search spends its effort. `benchmarks/design.py` shows what a change here does."""

    low_level_chance: float = 0.45  # in the first sample, of each next level of a key that is rarely high
    unusual_chance: float = 0.6  # of any level but the first, for a key that usually has that
    focus: tuple[float, float] = 0.6, 1.3  # at the start and at the end: a parent's chance falls as rank to this power
    held_focus: float = 0.5  # added where genes are held
    strict_penalty: float = 20.0  # on a violation, where only feasible designs should breed
    cheater_discount: float = 0.3  # a design that beats the best by breaking a limit ranks so much of its gain behind
    mutations: float = 1.5  # genes changed in a child, on average; a main choice is twice as likely
    one_step_chance: float = 0.65  # of a mutation to the next level
    adjusted_share: float = 0.85  # of the other genes, that the guide may move
    reconfigured_share: float = 0.2  # of the children, whose configuration it may move too
    doubt: float = 0.04  # in a parent's scores: spreads its children over the designs that may just be feasible
    near: float = -0.7  # a limit further off than this is not followed
    limit_weight: float = 3.0  # of a broken limit against the objective, for the guide
    refining_focus: float = 1.7  # a runner-up is refined from its few best designs, by bold changes
    refining_mutations: float = 3.0
    refining_penalty: float = 1.2
    refining_broods: int = 140  # that the runners-up usually take
    patience: int = 8  # generations without a gain, after which a runner-up is left
    patient_budget: int = 500  # ratings, for each of those generations
    least_gain: float = 0.003
    trimming_rounds: int = 4
    boldness_bonus: float = 0.05  # for each mutation, since the guide knows less of a bold change


_TUNING = _Tuning()


class Brood(NamedTuple):
    """A share of a generation."""

    goal: Goal
    size: int
    held: list[int]  # genes that children keep; the best design for each of their values gets its turn
    penalty: float  # on a violation: a low one lets designs just past a limit be parents
    like: int | None = None  # the row of a design whose held genes all parents have
    mutations: float = _TUNING.mutations


class CatalogueSearch:
    def __init__(self, problem: Problem, budget: int, known: Array | None = None, sampled: bool = True) -> None:
        """Rate the whole catalogue if the budget allows, or else a first sample.

        `known` holds the genes of good designs to start from, the best first. Unless `sampled`, they are all that
        there is to start from. Ranges are searched on a fine grid.
        """
        values = problem.space.decode(np.empty((0, len(problem.space.genes))) if known is None else known)
        self.pool = pool = Pool(problem, [gene.on_grid(_GRID, values[gene.name][:1]) for gene in problem.space.genes])
        self.random = np.random.default_rng(problem.case.optimise.seed)
        self.size = math.prod(pool.sizes.tolist())
        self.history: list[float] = []  # the best objective after each generation; inf while none is feasible
        self._guides: dict[int, Guide] = {}
        self._side, self._configuration = pool.places("hot_side"), pool.places(*pool.catalogue.configuration)
        self._main = pool.places(*pool.catalogue.configuration, *pool.catalogue.main_sizes, "pitch_ratio")
        if self.size <= budget:
            designs = np.indices(pool.sizes.tolist()).reshape(len(pool.sizes), -1).T
        else:
            designs = self._sample(min(2 * GENERATION, max(budget // 4, 50)) * sampled)
        nearest = [
            np.abs(values[gene.name][:, None] - x).argmin(axis=1)
            for gene, x in zip(pool.genes, pool.levels, strict=True)
        ]
        start = np.column_stack(nearest)
        designs = np.concatenate([start * ~self._idle(start), designs])
        pool.rate(designs[pool.unseen(designs, len(designs))])
        self.first_sample, self.goal = designs, pool.goal()
        self._note()

    def _sample(self, count: int) -> Array:
        """At random, but in the usual proportions, and with few units more often than many."""
        pool, random, usual = self.pool, self.random, self.pool.catalogue
        designs = random.integers(pool.sizes, size=(count, len(pool.sizes)))
        for place in pool.places(*usual.rarely_high):
            designs[:, place] = np.minimum(designs[:, place], random.geometric(_TUNING.low_level_chance, count) - 1)
        for main in pool.places(usual.main_sizes[0]):
            size = pool.levels[main][designs[:, main]]
            for key, (low, high) in usual.proportions.items():
                for place in pool.places(key):
                    wanted = size * np.exp(random.uniform(np.log(low), np.log(high), count))
                    designs[:, place] = np.abs(np.log(pool.levels[place] / wanted[:, None])).argmin(axis=1)
        for place in pool.places(*usual.usually_first):
            designs[:, place] *= random.random(count) < _TUNING.unusual_chance
        return designs * ~self._idle(designs)

    def _idle(self, designs: Array) -> Array:
        """Marks the genes that mean nothing in a design, and must stay at their first level."""
        pool, idle = self.pool, np.zeros(designs.shape, bool)
        for key, unused in pool.catalogue.idle(pool.by_key(designs)).items():
            idle[:, pool.places(key)] = unused[:, None]
        return idle

    @property
    def exhausted(self) -> bool:
        return self.pool.evaluations >= self.size or not len(self.pool.designs)

    def _note(self) -> None:
        self.history.append(float(self.pool.objectives[self.goal.violation == 0, 0].min(initial=np.inf)))

    def improve(self, budget: int, advance: Callable[[int], None] | None = None, fewest: int = 20) -> None:
        """Spend a budget on the main goal: at first broadly, and more and more on the best designs.

        A small budget still gets the `fewest` generations.
        """
        generations = max(min(budget // GENERATION, _MOST_GENERATIONS), min(fewest, budget // 40), 1)
        share = budget // generations // 6
        for generation in range(generations):
            one = self.random.permutation(self._main)[:1].tolist()
            broods = [
                Brood(self.goal, 2 * share, [], 2),
                Brood(self.goal, share, [], _TUNING.strict_penalty),
                Brood(self.goal, 2 * share, self._configuration, 3),
                Brood(self.goal, share, one, 3),
            ]
            self.breed(broods, focus=float(np.interp(generation + 1, (0, generations), _TUNING.focus)))
            if advance:
                advance(6 * share)

    def refine(self, leaders: Callable[[], Array], budget: int) -> None:
        """Spend about a budget on the configurations of these designs: on each, until it has stopped gaining."""
        # Each generation has a fixed cost, so a small budget gets few.
        pool, patience = self.pool, min(max(budget // _TUNING.patient_budget, 2), _TUNING.patience)
        size = budget * _TUNING.patience // patience // _TUNING.refining_broods + 1
        records: dict[int, float] = {}
        stalled: Counter[int] = Counter()
        for _ in range(4 * patience):
            rows = leaders()
            labels = pool.labels(pool.designs[rows], self._configuration).tolist()
            for label, score in zip(labels, pool.scores[rows, 0].tolist(), strict=True):
                if score < records.get(label, np.inf) - _TUNING.least_gain:
                    records[label], stalled[label] = score, 0
            going = {label: row for label, row in zip(labels, rows.tolist(), strict=True) if stalled[label] < patience}
            if not going:
                break
            stalled.update(going.keys())
            self.breed([x for row in going.values() for x in self._refining(row, size)], _TUNING.refining_focus)

    def _refining(self, row: int, size: int) -> list[Brood]:
        """A preference is a step in the price, which the guide can climb only as a limit."""
        goals = [self.goal, *(self.goal.with_ceiling(column, 0) for column in self.pool.broken_preferences(row))]
        held, penalty = self._configuration, _TUNING.refining_penalty
        return [Brood(goal, size, held, penalty, row, _TUNING.refining_mutations) for goal in goals]

    def trim(self, leaders: Callable[[], Array]) -> None:
        """Try every single change of these designs until none gains, which takes off whatever buys nothing."""
        pool, trimmed = self.pool, self.pool.places(*self.pool.catalogue.trimmed)
        combinations = list(np.ndindex(*pool.sizes[trimmed]))
        for _ in range(_TUNING.trimming_rounds):
            designs, changed = pool.designs[leaders()], []
            moves = [
                ([place], designs[:, [place]] + step) for place in range(len(pool.sizes)) for step in (-2, -1, 1, 2)
            ]
            for places, levels in [*moves, *((trimmed, np.array(x)) for x in combinations)]:
                if not set(places) & set(self._configuration):
                    changed.append(designs.copy())
                    changed[-1][:, places] = np.clip(levels, 0, pool.sizes[places] - 1)
            trials = np.concatenate([designs, *changed])
            trials *= ~self._idle(trials)
            if not pool.rate(trials[pool.unseen(trials, len(trials))]).any():
                break
        self._note()

    def widen(self, budget: int) -> None:
        """Spend a budget along the whole front: the first objective, under ceilings drawn for the others."""
        pool, generations = self.pool, max(budget // GENERATION, 1)
        for generation in range(generations):
            broods, feasible = [], pool.scores[self.goal.violation == 0, : pool.objective_count]
            front = feasible[moocore.is_nondominated(feasible)] if len(feasible) else feasible
            for held in ([], [], [], self._configuration) * 2:
                goal = self.goal
                for column in range(1, pool.objective_count if len(front) else 0):
                    low, high = front[:, column].min(), front[:, column].max()
                    goal = goal.with_ceiling(column, self.random.uniform(low - 0.1 * (high - low) - 0.01, high))
                broods.append(Brood(goal, budget // generations // 8 + 1, held, 3))
            self.breed(broods, focus=float(np.interp(generation + 1, (0, generations), _TUNING.focus)))

    def breed(self, broods: Sequence[Brood], focus: float = _TUNING.focus[1]) -> None:
        """One generation. A parent's chance falls as its rank to the power `focus`."""
        if self.exhausted:
            return
        pool = self.pool
        parents, children = (np.concatenate(x) for x in zip(*(self._children(v, focus) for v in broods), strict=True))
        first = len(pool.designs)
        solved = pool.rate(children)
        pairs = np.column_stack([parents[solved], np.arange(first, len(pool.designs))])
        for side, own in self._by_side(pairs[:, 0]):
            self._guide(side).learn(pairs[own])
        self._note()

    def _by_side(self, rows: Array) -> list[tuple[int, Array]]:
        """With the streams swapped it is another exchanger, so each allocation has its own line and its own guide."""
        sides = self.pool.designs[rows][:, self._side].sum(axis=1)
        return [(side, sides == side) for side in np.unique(sides).tolist()]

    def _guide(self, side: int) -> Guide:
        if side not in self._guides:
            self._guides[side] = Guide(self.pool)
        return self._guides[side]

    def _parents(self, brood: Brood, focus: float) -> Array:
        pool, violation = self.pool, brood.goal.violation
        objective = pool.scores[:, 0]
        if brood.like is not None:
            labels = pool.labels(pool.designs, brood.held)
            objective = np.where(labels == labels[brood.like], objective, np.inf)
        record = objective[violation == 0].min(initial=np.inf)
        merit = objective + violation * (brood.penalty if record < np.inf else _TUNING.strict_penalty)
        if record < np.inf:  # a design that gains much by breaking a limit a little leads nowhere
            merit = np.where(merit < record, record + _TUNING.cheater_discount * (record - merit), merit)
        best = np.full(pool.cells.max() + 1, np.inf)
        np.minimum.at(best, pool.cells, merit)
        rows = np.flatnonzero((merit == best[pool.cells]) & np.isfinite(merit))
        rows = rows[np.unique(pool.cells[rows], return_index=True)[1]]
        rows = rows[np.argsort(merit[rows], kind="stable")]
        _, first, group = np.unique(pool.labels(pool.designs[rows], brood.held), return_index=True, return_inverse=True)
        order = np.argsort(group, kind="stable")
        within = np.empty(len(rows))
        within[order] = np.arange(len(rows)) - np.searchsorted(group[order], group[order])
        chances = (within + 2) ** -(focus + _TUNING.held_focus * bool(brood.held)) * (
            np.argsort(np.argsort(first))[group] + 4.0
        ) ** -focus
        return self.random.choice(rows, _CANDIDATES * brood.size, p=chances / chances.sum())

    def _children(self, brood: Brood, focus: float) -> tuple[Array, Array]:
        """The rows of some parents, and a new child of each."""
        pool, random, rows = self.pool, self.random, self._parents(brood, focus)
        parents, ordered = pool.designs[rows].astype(np.int64), np.array([gene.ordered for gene in pool.genes])
        free = pool.sizes > 1
        free[brood.held + self._side] = False
        odds = np.where(np.isin(np.arange(len(free)), self._main), 2.0, 1.0) * free
        kicked = random.random(parents.shape) < brood.mutations * odds / max(odds.sum(), 1)
        strides = (
            random.geometric(_TUNING.one_step_chance, parents.shape)
            * np.maximum(pool.sizes // 30, 1)
            * random.choice([-1, 1], parents.shape)
        )
        others = np.where(
            ordered, np.clip(parents + strides, 0, pool.sizes - 1), random.integers(pool.sizes, size=parents.shape)
        )
        children = np.where(kicked, others, parents)
        idle = self._idle(children)
        children *= ~idle
        movable = free & ordered & ~kicked & ~idle & (random.random(parents.shape) < _TUNING.adjusted_share)
        movable[:, self._configuration] &= random.random((len(rows), 1)) < _TUNING.reconfigured_share
        doubt = random.uniform(0, _TUNING.doubt, (len(rows), 1)) * random.standard_normal(
            (len(rows), pool.scores.shape[1])
        )
        expected = pool.scores[rows] + (doubt * (pool.scores[rows] != 0)).astype(SINGLE)
        gains, goal = np.empty(len(rows)), brood.goal
        # Only the scores that could come near their ceilings need be followed.
        near = np.r_[0, np.flatnonzero((expected - goal.ceilings > _TUNING.near).mean(axis=0) > 0.02)]
        ceilings, weights = (
            goal.ceilings[near].astype(SINGLE),
            (_TUNING.limit_weight * goal.weights[near]).astype(SINGLE),
        )
        for side, own in self._by_side(rows):
            aim = Aim(self._guide(side).effects.take(near, axis=2), pool.sizes, ceilings, weights)
            settled, seed = children[own], int(random.integers(2**31))
            gains[own] = adjust(aim, parents[own], expected[own].take(near, axis=1), settled, movable[own], seed)
            children[own] = settled
        order = np.argsort(
            -(gains + _TUNING.boldness_bonus * kicked.sum(axis=1) * random.random(len(rows))), kind="stable"
        )
        chosen = order[pool.unseen(children[order], brood.size)]
        return rows[chosen], children[chosen]
