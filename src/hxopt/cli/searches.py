"""optimise, sweep and pick."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hxopt.cli.common import (
    AsJson,
    CaseFile,
    Force,
    RunFolder,
    Settings,
    Units,
    UnitSystem,
    changes_of,
    print_json,
    read_case,
    reporting,
    save_case,
    tell,
)
from hxopt.errors import CaseError

if TYPE_CHECKING:
    from hxopt.case.schema import Case
    from hxopt.output.runs import Run
    from hxopt.search.archipelago import Progress

Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The run folder; by default runs/CASE-DATE-TIME.")]
Jobs = Annotated[int | None, typer.Option(help="Worker processes; by default every core, if the job repays it.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")]
Setting = Annotated[int | None, typer.Option(help="Overrides the case's [optimise] section.")]


def _show(run: "Run", folder: Path, units: Units, as_json: bool) -> None:
    from hxopt.cli.printing import print_run

    if as_json:
        tell(f"Files are in {folder}")
        return print_json(run.to_dict())
    print_run(run, units, folder)


def _stored_front(folder: Path) -> "Run":
    from hxopt.output.runs import Run, load_run

    if not isinstance(run := load_run(folder), Run):
        raise CaseError(f"{folder} holds a sweep, which has no front")
    return run


def _case_to_search(path: Path, settings: list[str], chosen: dict[str, int | None]) -> "Case":
    from hxopt.case.changes import overridden_by_search

    case = read_case(path, [*settings, *(f"optimise.{name}={x}" for name, x in chosen.items() if x is not None)])
    for name in overridden_by_search(changes_of(settings), case.optimise):
        tell(f"Warning: the search varies {name} despite --set; to hold it, add --set optimise.variables.{name}=")
    return case


def _check_same(stored: "Case", given: "Case | None", settings: dict[str, int | None], folder: Path) -> None:
    from hxopt.output.runs import with_settings

    own = {name: getattr(stored.optimise, name) if value is None else value for name, value in settings.items()}
    if with_settings(given or stored, **own) != stored:
        raise CaseError(
            f"the run in {folder} was started with another case or other settings; give only --resume {folder}"
        )


def _search(
    case: "Case", folder: Path, progress: "Progress | None", jobs: int | None, scheduler: str | None, units: Units
) -> "Run":
    from hxopt.cli.printing import progress_bar
    from hxopt.output.checkpoint import search_into
    from hxopt.output.folder import CHECKPOINT

    try:
        with progress_bar("Searching", case.optimise.generations, progress.generation if progress else 0) as advance:
            return search_into(folder, case, progress, jobs, scheduler, units, advance)
    except BaseException:
        if (folder / CHECKPOINT).exists():
            tell(f"To carry on: hxopt optimise --resume {folder}")
        raise


def optimise(
    case: Annotated[Path | None, typer.Argument(metavar="CASE", help="A case file; not needed with --resume.")] = None,
    out: Out = None,
    seed: Setting = None,
    population: Setting = None,
    generations: Setting = None,
    islands: Setting = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    resume: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Finish the run that was cut short in DIR.")
    ] = None,
    force: Force = False,
    settings: Settings = None,
    units: UnitSystem = Units.metric,
    as_json: AsJson = False,
) -> None:
    """Find the Pareto front and pick a design."""
    with reporting(case):
        chosen = {"seed": seed, "population": population, "generations": generations, "islands": islands}
        if not case and (settings or not resume):
            raise CaseError("give a CASE, or else --resume DIR with no --set")
        given = _case_to_search(case, settings or [], chosen) if case else None
        from hxopt.output import folder as run_folder
        from hxopt.output.checkpoint import read_checkpoint

        if not resume:
            assert case and given
            folder = out or run_folder.new_folder(case)
            with run_folder.claimed(folder, force):
                return _show(_search(given, folder, None, jobs, scheduler, units), folder, units, as_json)
        if out and out.resolve() != resume.resolve():
            raise CaseError("--resume carries on in its own folder; leave out --out")
        if (resume / run_folder.INDEX).exists() and not (resume / run_folder.CHECKPOINT).exists():
            run = _stored_front(resume)
            _check_same(run.case, given, chosen, resume)
            tell(f"The run in {resume} had already finished.")
        else:
            stored, progress = read_checkpoint(resume)
            _check_same(stored, given, chosen, resume)
            with run_folder.claimed(resume, force=True):
                run = _search(stored, resume, progress, jobs, scheduler, units)
        _show(run, resume, units, as_json)


def sweep(
    case: CaseFile,
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=FROM:TO:COUNT", help="An input and its values; also KEY=A,B,C.")
    ],
    size: Annotated[bool, typer.Option("--size", help="Size every point to the target.")] = False,
    clean: Annotated[bool, typer.Option("--clean", help="Also solve every point without fouling.")] = False,
    out: Out = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    force: Force = False,
    settings: Settings = None,
    units: UnitSystem = Units.metric,
    as_json: AsJson = False,
) -> None:
    """Evaluate a grid over any inputs."""
    with reporting(case):
        loaded = read_case(case, settings)
        from hxopt.case.changes import read_axis
        from hxopt.evaluation.single import to_be_sized
        from hxopt.search.sweep import Grid

        if len(axes := dict(read_axis(text, loaded.costs.currency) for text in vary)) < len(vary):
            raise CaseError("--vary names one input twice")
        if size and any(name.endswith("tube_length") for name in axes):
            raise CaseError("--size finds the tube length, so --vary cannot give it")
        grid = Grid(to_be_sized(loaded) if size else loaded, axes, clean)
        from hxopt.cli.printing import print_warnings, progress_bar
        from hxopt.output import folder as run_folder
        from hxopt.output.sweeps import run_sweep

        folder = out or run_folder.new_folder(case)
        with run_folder.claimed(folder, force), progress_bar("Sweeping", grid.size) as advance:
            record = run_sweep(grid, folder, units, jobs, scheduler, advance).to_dict()
        if as_json:
            tell(f"Files are in {folder}")
            return print_json(record)
        print(
            f"{grid.size:,} points in {record['search_seconds']:.1f} s; "
            f"{record['feasible_count']:,} are feasible, and the table gives the reason for each of the others."
        )
        for reason, count in record["reasons"].items():
            print(f"  {count:,}: {reason}")
        print_warnings(notice.message for notice in grid.warnings)
        print(f"Files are in {folder}; open sweep.png or report.html there.")


def pick(
    run: RunFolder,
    weight: Annotated[list[str] | None, typer.Option(metavar="NAME=WEIGHT", help="An objective's weight.")] = None,
    normalisation: Annotated[
        str | None, typer.Option("--normalisation", "--normalization", help="vector or range.")
    ] = None,
    design: Annotated[int | None, typer.Option(help="Pick this design by its number, from 0.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the picked design as a case.")] = None,
    save: Annotated[bool, typer.Option("--save", help="Make it the run's own pick, in all of its files.")] = False,
    force: Force = False,
    units: UnitSystem = Units.metric,
    as_json: AsJson = False,
) -> None:
    """Pick again from a stored front, without a new search."""
    with reporting(run):
        from hxopt.case.write import to_toml
        from hxopt.cli.printing import print_run
        from hxopt.output.runs import write_run

        weights: dict[str, Any] = {name: "" if x is None else x for name, x in changes_of(weight).items()}
        picked = _stored_front(run).repick(weights, normalisation, design)
        if out:
            save_case(out, to_toml(picked.rating().to_case()), force)
        if save:
            write_run(picked, run, units)
        if as_json:
            document = picked.to_dict()
            return print_json(
                document | {"values": {name: column[picked.pick_index] for name, column in document["front"].items()}}
            )
        print_run(picked, units, run)
        if not save:
            print("They keep the run's own pick: add --save to change it, or --out FILE for this design as a case.")
