"""The model itself, from inputs to quantities, for designs that share their property tables."""

from dataclasses import dataclass, fields

import numpy as np

from hxopt.arrays import Unsolved, Values
from hxopt.evaluation.assembly import assemble
from hxopt.evaluation.construction import Construction
from hxopt.evaluation.costing import running_cost, shop_cost
from hxopt.evaluation.faults import Faults
from hxopt.evaluation.inputs import Inputs
from hxopt.evaluation.performance import performance
from hxopt.evaluation.rules import limits_of
from hxopt.evaluation.service import resolve_service
from hxopt.evaluation.targets import settle
from hxopt.fluids.flow import Service
from hxopt.fluids.library import Library
from hxopt.geometry.exchanger import Exchanger
from hxopt.quantities import QUANTITIES
from hxopt.thermal.transfer import Model


@dataclass(frozen=True)
class Outcome:
    """`points` holds the values of the base condition, then of each operating point. Text is coded."""

    points: list[Values]
    faults: Faults
    unit: Exchanger
    services: list[Service]
    model: Model


def resolve_services(inputs: Inputs, library: Library, faults: Faults) -> list[Service]:
    # Refused designs run through the arithmetic as NaN, and every mask is explicit.
    with np.errstate(all="ignore"):
        return [resolve_service(inputs, point, library, faults) for point in inputs.case.points()]


def run(inputs: Inputs, library: Library, clean: bool) -> Outcome:
    case, faults = inputs.case, Faults(inputs.size)
    services, methods = resolve_services(inputs, library, faults), case.methods
    model = Model(
        methods.shell_side, methods.tube_side, methods.tube_friction, methods.wall_correction,
        inputs["methods.cleanliness"], inputs["methods.return_loss"],
    )  # fmt: skip
    with np.errstate(all="ignore"):
        construction = Construction(inputs, services, list(case.all_materials().values()))
        entrance_limit = limits_of(case)["entrance_momentum"].max
        unit, shared = assemble(inputs, services, construction.wall_conductivity(), entrance_limit, faults)
        unit = settle(inputs, unit, services, model, construction.tube_ends(unit), faults)
        rated = [performance(unit, service, model, clean, faults) for service in services]
        built = construction.parts(unit, rated, faults)
        shared |= _geometry(inputs, unit) | built | shop_cost(unit, construction, built)
        points: list[Values] = []
        for point, service, values in zip(case.points(), services, rated, strict=True):
            points.append(Unsolved(inputs.size))
            points[-1] |= (
                shared
                | values
                | construction.in_service(unit, service, values)
                | running_cost(inputs, shared["cost"], values)
            )
            for side, flow in service.flows.items():
                if flow.isothermal:  # reported as given; the model needs neither
                    points[-1] |= {
                        f"{side}_{key}": inputs.at(point, f"{side}_side.{key}")
                        for key in ("mass_flow", "inlet_pressure")
                    }
    return Outcome(points, faults, unit, services, model)


def _geometry(inputs: Inputs, unit: Exchanger) -> Values:
    return {field.name: getattr(unit, field.name) for field in fields(unit) if field.name in QUANTITIES} | {
        **{name: inputs[f"geometry.{name}"] for name in ("bundle", "tube_inlet", "end_spacing_ratio")},
        "margin": inputs["margin"],
        "end_spacing": unit.end_spacing,
        "spacing_ratio": unit.baffle_spacing / unit.shell_diameter,
        "length_ratio": unit.tube_length / unit.shell_diameter,
    }
