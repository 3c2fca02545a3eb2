"""A plant search's result as it is stored: each plant's figures, pressure drops and case files."""

import math
from functools import cached_property
from typing import Any, Self

from hxopt.case.cycle import CycleCase
from hxopt.cost.machines import INSTALLED, TURBINE_SIZES
from hxopt.evaluation.rating import Rating
from hxopt.orc.accounts import COLUMNS
from hxopt.orc.built import rated_afresh
from hxopt.orc.drops import Drops
from hxopt.orc.services import PlantCycle, plant_cycle
from hxopt.orc.year import weather_warnings
from hxopt.results.front import Picked
from hxopt.search.catalogue.practising import gave_way
from hxopt.storage import tables
from hxopt.support.errors import CaseError, NoSolution, Notice
from hxopt.units.convert import mm
from hxopt.units.kinds import Kind

_RECORD = ("versions", "seed", "evaluations", "variables", "search_warnings")


class PlantFront(Picked[CycleCase]):
    @staticmethod
    def kind_of(name: str) -> Kind:
        return COLUMNS[name]

    @classmethod
    def from_index(cls, case: CycleCase, index: dict[str, Any]) -> Self:
        front = tables.from_lists(index["front"])
        if len(index["plants"]) != len(front) or not COLUMNS.keys() >= set(front) >= {"investment", "net_power"}:
            raise ValueError("its plants do not match its front")
        return cls(case, front, range(len(front))[index["pick"]], index | {name: index[name] for name in _RECORD})

    def _plant(self, design: int | None) -> dict[str, Any]:
        return dict(self._record["plants"][self.pick_index if design is None else self._numbered(design)])

    def case_files(self, design: int | None = None) -> dict[str, str]:
        """The TOML of the pick's exchangers, or of another plant's, by their names."""
        return dict(self._plant(design)["cases"])

    @cached_property
    def _ratings(self) -> dict[str, Rating]:
        return rated_afresh(self.case_files())

    def exchangers(self, design: int | None = None) -> dict[str, Rating]:
        """The pick's exchangers by their names, or another plant's, rated from their case files."""
        return dict(self._ratings) if design is None else rated_afresh(self.case_files(design))

    def loop(self, design: int | None = None) -> PlantCycle:
        plant = self._plant(design)
        return plant_cycle(self.case.cycle.with_values(plant["values"]), Drops.of(plant["drops"]))

    @property
    def warnings(self) -> list[Notice]:
        """Those of the search, then those of the picked plant and of its exchangers."""
        found = [Notice(**notice) for notice in self._record["search_warnings"]] + self._at_an_end()
        for name, rules in self._plant(None).get("waived", {}).items():
            found += [Notice(x.code, f"{name.capitalize()}: {x.message}") for x in gave_way(rules)]
        found += weather_warnings(self.case.cycle) + [Notice(*x) for x in self._plant(None).get("remarks", [])]
        if not TURBINE_SIZES[0] <= self.pick.get("turbine_size", TURBINE_SIZES[0]) <= TURBINE_SIZES[1]:
            span = " to ".join(map(mm, TURBINE_SIZES))
            found.append(Notice("extrapolated", f"The turbine's price is extrapolated: its size is outside {span}."))
        try:
            ratings = self.exchangers()
        except (CaseError, NoSolution) as error:  # a stored run opens, whatever today's model says of it
            return [*found, Notice("rerated", f"These are stored figures, which hxopt now refuses: {error}")]
        for name, rating in ratings.items():
            found += [Notice(x.code, f"{name.capitalize()}: {x.message}") for x in rating.warnings]
        if changed := [name for name, rating in ratings.items() if not self._is_as_stored(name, rating)]:
            message = f"These are the run's stored figures. hxopt now rates its {' and '.join(changed)} differently."
            found.append(Notice("rerated", message))
        return found

    def _is_as_stored(self, name: str, rating: Rating) -> bool:
        price = self.pick[f"{name}_investment"] / INSTALLED["air_cooler" if "fan_power" in rating else "exchanger"]
        return math.isclose(price, rating["budget_price"], rel_tol=1e-4) and rating["overdesign"] > -1e-4

    def _at_an_end(self) -> list[Notice]:
        return [
            Notice("on_bound", f"{name} is on its {end} bound; widening it may pay.")
            for name, variable in self.case.optimise.variables.items()
            if variable.min is not None and variable.max is not None
            for end, value in (("min", variable.min), ("max", variable.max))
            if value and abs(self.pick[name] - value) < 0.01 * (variable.max - variable.min)
        ]
