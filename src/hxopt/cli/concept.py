"""cycle, shells and ntu."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from hxopt.cli.common import (
    AsJson,
    CaseFile,
    Force,
    Plot,
    Settings,
    Units,
    UnitSystem,
    changes_of,
    print_json,
    read_case,
    reporting,
    save_case,
)
from hxopt.errors import CaseError


def cycle(
    case: CaseFile,
    write_case: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the preheater as a case to optimise.")
    ] = None,
    force: Force = False,
    plot: Plot = None,
    settings: Settings = None,
    units: UnitSystem = Units.metric,
    as_json: AsJson = False,
) -> None:
    """Work out an organic Rankine cycle from its heat source."""
    with reporting(case):
        import tomli_w

        from hxopt import cycle
        from hxopt.cli.printing import print_result, print_states
        from hxopt.concept.preheater import preheater_case
        from hxopt.output.concept_plots import plot_cycle

        result = cycle(case, changes_of(settings))
        if plot:
            plot_cycle(result, plot, units)
        if write_case:
            save_case(write_case, tomli_w.dumps(preheater_case(result)), force)
        if as_json:
            return print_json(result.to_dict())
        print_states(result, units)
        print_result(result, result.case.title or "Cycle", units)


def shells(
    case: CaseFile,
    plot: Plot = None,
    settings: Settings = None,
    units: UnitSystem = Units.metric,
    as_json: AsJson = False,
) -> None:
    """Count the shells that a duty needs, from its temperatures alone."""
    with reporting(case):
        from hxopt import shells
        from hxopt.cli.printing import print_result
        from hxopt.output.concept_plots import plot_shells

        loaded = read_case(case, settings)
        result = shells(loaded)
        if plot:
            plot_shells(result, loaded.title, plot, units)
        if as_json:
            return print_json(result.to_dict())
        print_result(result, loaded.title or "Shells in series", units)


Inlet = Annotated[str, typer.Option(help='As in "90 degC".')]
Capacity = Annotated[str, typer.Option(help='Flow times specific heat, as in "20 kW/K", or "isothermal".')]
Target = Annotated[str | None, typer.Option(help="A target, in place of --ua.")]


def ntu(
    hot_inlet: Inlet,
    cold_inlet: Inlet,
    hot_capacity: Capacity,
    cold_capacity: Capacity,
    arrangement: Annotated[
        str,
        typer.Option(
            help="counterflow, parallel, crossflow (unmixed), crossflow-hot-mixed, crossflow-cold-mixed, "
            "crossflow-mixed or shell."
        ),
    ] = "counterflow",
    shells: Annotated[int, typer.Option(help="1-2 shells in series, for the arrangement shell.")] = 1,
    ua: Annotated[str | None, typer.Option(help='U times area, as in "2500 W/K".')] = None,
    duty: Target = None,
    effectiveness: Target = None,
    hot_outlet: Target = None,
    cold_outlet: Target = None,
    plot: Plot = None,
    units: UnitSystem = Units.metric,
    as_json: AsJson = False,
) -> None:
    """Duty from UA, or UA from a target, with constant properties."""
    with reporting():
        from hxopt import ntu
        from hxopt.cli.printing import print_result
        from hxopt.output.concept_plots import plot_ntu
        from hxopt.units import kinds as k
        from hxopt.units.convert import parse

        typed = {
            k.TEMPERATURE: {
                "hot_inlet": hot_inlet,
                "cold_inlet": cold_inlet,
                "hot_outlet": hot_outlet,
                "cold_outlet": cold_outlet,
            },
            k.CONDUCTANCE: {"hot_capacity": hot_capacity, "cold_capacity": cold_capacity, "ua": ua},
            k.POWER: {"duty": duty},
            k.SHARE: {"effectiveness": effectiveness},
        }
        values: dict[str, Any] = {}
        for kind, name, text in (
            (kind, name, text) for kind, group in typed.items() for name, text in group.items() if text is not None
        ):
            try:
                values[name] = math.inf if text.lower() in ("isothermal", "inf") else parse(text, kind)
            except ValueError as error:
                raise CaseError(f'--{name.replace("_", "-")} "{text}" {error}') from None
        result = ntu(arrangement=arrangement, shells=shells, **values)
        if plot:
            plot_ntu(result, arrangement, plot)
        if as_json:
            return print_json(result.to_dict())
        print_result(result, arrangement.capitalize(), units)
