"""A plant as it is built: its exchangers, ready to be rated at any state, and the bounds that they set."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hxopt.case.costs import PlantCosts
from hxopt.evaluation.rating import Rating, explained, rate_designs
from hxopt.exchangers.registry import load_case
from hxopt.fluids.flow import Flow, Service
from hxopt.fluids.table import Table
from hxopt.orc.services import PlantCycle
from hxopt.support.arrays import Array, nan
from hxopt.thermal.sizing import USUAL_SLOPE, Surplus
from hxopt.thermal.solver import solve


def rated_afresh(files: Mapping[str, str]) -> dict[str, Rating]:
    """From the text of each exchanger's case."""
    return {name: rate_designs(load_case(tomllib.loads(text)), {}, 1)[0] for name, text in files.items()}


def side_of(rating: Rating, hot: bool) -> str:
    """Where its hot or its cold stream flows."""
    return rating.case.side_of("hot_stream" if hot else "cold_stream").removesuffix("_side")


def flow_of(table: Table, mass_flow: Array, enthalpy: Array, pressure: Array, fouling: Array | float) -> Flow:
    none, temperature = nan(len(enthalpy)), table.temperature(enthalpy, pressure)
    fouled, lift = np.full(len(enthalpy), fouling), pressure - table.pressure
    return Flow(table, False, mass_flow, temperature, enthalpy, fouled, none, none, none, lift=lift)


class Passed(NamedTuple):
    """What an exchanger does. NaN where it has no result."""

    duty: Array
    surplus: Array  # about ln(its area / the area that the target needs)
    hot_drop: Array
    cold_drop: Array


@dataclass(frozen=True)
class BuiltPlant:
    """Without its `margin`, each exchanger has just the area that its design duty needs, and fans keep their speed."""

    cycle: PlantCycle
    ratings: Mapping[str, Rating]
    costs: PlantCosts
    margin: bool = True

    def spare(self, name: str) -> float:
        """The area that an exchanger works with, over that which its design duty needs."""
        return 1 + self.ratings[name]["overdesign"] * self.margin

    def limit(self, name: str, hot: bool, quantity: str) -> float:
        """The design `quantity`, pressure or temperature, of one side of an exchanger."""
        return float(self.ratings[name][f"{side_of(self.ratings[name], hot)}_design_{quantity}"])

    def rate(self, name: str, hot: Flow, cold: Flow, target: Array, share: Array, wanted: Array) -> Passed:
        """With this `share` of its area at work."""
        rating, rows = self.ratings[name], np.zeros(len(wanted), int)
        design: Any = explained(rating)
        order = 1 if side_of(rating, hot=True) == "shell" else -1
        shell, tube = (hot, cold)[::order]
        service, scale = Service(shell, tube, target), share * self.spare(name) / (1 + rating["overdesign"])
        model, surplus = replace(design.model.take(rows), rough_area=False), Surplus(service)
        wanted = wanted & (hot.temperature > cold.temperature) & (target > 0)
        solved = solve(design.unit.take(rows), service, model, wanted, surplus.digest, scale)
        drops = shell.pressure - solved.shell_outlet_pressure, tube.pressure - solved.tube_outlet_pressure
        return Passed(solved.duty, surplus(solved) / USUAL_SLOPE, *drops[::order])
