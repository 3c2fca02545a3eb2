"""The model's result for many air coolers, and what it says about each."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from hxopt.exchangers.air_cooler.design import Design
from hxopt.exchangers.air_cooler.inputs import AirInputs
from hxopt.exchangers.air_cooler.notices import point_notices, unit_notices
from hxopt.exchangers.air_cooler.unit import SLICES, Cooler
from hxopt.exchangers.inputs import AUTO_CODE
from hxopt.exchangers.outcome import Explained, Outcome
from hxopt.exchangers.rated import Rated
from hxopt.exchangers.stream_notices import DesignSide
from hxopt.support.arrays import Array
from hxopt.support.errors import NoSolution, Notice
from hxopt.thermal.field import Field
from hxopt.thermal.network import cell_temperatures
from hxopt.thermal.solver import solve_one
from hxopt.thermal.unit import Model
from hxopt.units.convert import celsius


class AirDesign(Design, Explained):
    def field(self) -> Field:
        """The rows count from the bottom, and the slices from the inlet header. Passes abreast are unfolded."""
        unit, solution = self.unit, solve_one(self.unit, self.service, self.model, np.ones(1))
        conductance, plumbing = solution.transfer.overall * solution.area, unit.plumbing
        cells = cell_temperatures(solution.zones.grid, conductance, solution.shell.line, solution.tube.line)
        (zone, row), passes, rows = cells[:, :2].astype(int).T, plumbing.tube_passes[0], plumbing.row_count[0]
        if self.service.changes_phase:  # the rows of a zone count as mixed
            cells[:, 2:] = np.column_stack([solution.shell.temperature, solution.tube.temperature])[zone]
        maps = np.empty((2, 1, SLICES, rows))
        maps[:, 0, zone // passes, row] = cells[:, 2:].T
        edges, heights = np.linspace(0, plumbing.heated_length[0], SLICES + 1), (np.arange(rows) + 0.5) * unit.row_pitch
        first_pass = (passes - 1 - plumbing.row_band) * unit.abreast + 1
        return Field(maps[0], maps[1], edges, heights, plumbing.row_tubes * unit.abreast, first_pass)

    def notices(self) -> Iterator[Notice]:
        return point_notices(self)

    def unit_notices(self, broken: Collection[str]) -> Iterator[Notice]:
        return unit_notices(self, broken)

    def phase_change_error(self) -> NoSolution:
        place = f" at {self.point.name}" * bool(self.point.name)
        return NoSolution(
            f"the target cannot be reached{place}: {self.hot.stated.label} would leave at "
            f"{celsius(self.values['tube_outlet_temperature'])}, and condense or freeze on the way; "
            "lower the margin or the duty, or let a vapour condense with hot_stream.phase_change = true"
        )


@dataclass(frozen=True)
class AirOutcome(Outcome):
    inputs: AirInputs
    unit: Cooler
    model: Model
    rated: list[Rated]
    vacuum: Array

    def design(self, row: int, point: int) -> AirDesign:
        rows, stated = np.array([row]), self.inputs.points[point].stated
        service, own = self.rated[point].service.take(rows), self.rated[point].take(row)
        means, outlet = own.summary.tube, own.summary.outlets.tube
        return AirDesign(
            case=self.inputs.case,
            point=stated,
            service=service,
            unit=self.unit.take(rows),
            model=self.model.take(rows),
            hot=DesignSide("tube", stated.tube_side, service.tube, own.tube, own.tube_phases, means, outlet),
            values={name: column[row] for name, column in self.points[point].items()},
            pour_point=float(self.inputs.column("tube_side.pour_point", stated)[row]),
            vacuum=bool(self.vacuum[row]),
        )

    def found(self, row: int) -> list[str]:
        return [
            "geometry.fan_diameter",
            *["geometry.tube_length"] * bool(self.inputs.geometry.tube_length[row] == AUTO_CODE),
        ]
