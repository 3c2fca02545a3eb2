"""design, optimise and pick."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hxopt.cli.common import print_json, save_case, tell
from hxopt.cli.options import CaseFile, Folder, Force, Job, Output, RunFolder, Setting, Settings, Units
from hxopt.cli.plants import print_plants
from hxopt.cli.resuming import CaseUnlessResumed, Resume, check_arguments, check_same, is_finished, resumable
from hxopt.support.errors import CaseError
from hxopt.support.keeping import one_command, protect

if TYPE_CHECKING:
    from hxopt.case.schema import Case
    from hxopt.search.pareto.islands import Progress
    from hxopt.search.workers import Workers
    from hxopt.studies.plant import PlantRun
    from hxopt.studies.run import Run


def _show(run: "Run", folder: Path, output: Output) -> None:
    from hxopt.cli.printing import print_run

    if output.as_json:
        tell(f"Files are in {folder}")
        return print_json(run.to_dict())
    print_run(run, output.units, folder)


def _stored_front(folder: Path) -> "Run | PlantRun":
    from hxopt.storage.sweep_table import Sweep
    from hxopt.studies.run import load_run

    if isinstance(run := load_run(folder), Sweep):
        raise CaseError(f"{folder} holds a sweep, which has no front")
    return run


def _case_to_search(path: Path, settings: list[str], chosen: dict[str, int | None]) -> "Case":
    from hxopt.case.changes import overridden_by_search
    from hxopt.search.catalogue.opening import searchable

    case = CaseFile(path, [*settings, *(f"optimise.{name}={x}" for name, x in chosen.items() if x is not None)]).load()
    for name in overridden_by_search(CaseFile(path, settings).changes(), case):
        tell(f"Warning: the search varies {name} despite --set; to hold it, add --set optimise.variables.{name}=")
    return searchable(case)


def _search(
    case: "Case", folder: Path, force: bool, progress: "Progress | None", workers: "Workers", units: Units
) -> "Run":
    from hxopt.cli.printing import progress_bar
    from hxopt.studies.optimise import search_into

    done = progress.generation if progress else 0
    with resumable(folder, case, force), progress_bar("Searching", case.optimise.generations, done) as advance:
        return search_into(folder, case, progress, workers, units, advance)


def design(
    file: CaseFile,
    place: Folder,
    output: Output,
    *,
    seed: Setting = None,
    effort: Annotated[float | None, typer.Option(help="Multiplies the length of the search.")] = None,
) -> None:
    """From two streams and a target to the best exchanger."""
    given = file.load()
    from hxopt.case.read import with_settings
    from hxopt.cli.printing import progress_bar
    from hxopt.storage import folder as run_folder
    from hxopt.studies.design import budget_of, search_design, to_be_designed
    from hxopt.studies.saving import write_run

    case = to_be_designed(with_settings(given, seed=seed, effort=effort))
    folder = place.out or run_folder.new_folder(file.case)
    run_folder.check_inputs(folder, case)
    with run_folder.claimed(folder, place.force):
        with progress_bar("Designing", budget_of(case)) as advance:
            run = search_design(case, advance)
        write_run(run, folder, output.units)
    _show(run, folder, output)


def optimise(
    job: Job,
    output: Output,
    *,
    case: CaseUnlessResumed = None,
    seed: Setting = None,
    population: Setting = None,
    generations: Setting = None,
    islands: Setting = None,
    resume: Resume = None,
    settings: Settings = None,
) -> None:
    """Find the Pareto front and pick a design."""
    workers = job.workers()
    chosen = {"seed": seed, "population": population, "generations": generations, "islands": islands}
    check_arguments(case, settings, resume, job.out)
    given = _case_to_search(case, settings or [], chosen) if case else None
    from hxopt.storage import folder as run_folder
    from hxopt.storage.checkpoint import read_checkpoint
    from hxopt.studies.run import Run

    if not resume:
        assert case and given
        folder = job.out or run_folder.new_folder(case)
        return _show(_search(given, folder, job.force, None, workers, output.units), folder, output)
    if is_finished(resume):
        if not isinstance(run := _stored_front(resume), Run):
            raise CaseError(f"{resume} holds a finished plant; see `hxopt plant`")
        check_same(run.case, given, chosen, resume)
        tell(f"The run in {resume} had already finished.")
    else:
        stored, progress = read_checkpoint(resume)
        check_same(stored, given, chosen, resume)
        run = _search(stored, resume, True, progress, workers, output.units)
    _show(run, resume, output)


def pick(
    output: Output,
    *,
    run: RunFolder,
    weight: Annotated[list[str] | None, typer.Option(metavar="NAME=WEIGHT", help="An objective's weight.")] = None,
    normalisation: Annotated[
        str | None, typer.Option("--normalisation", "--normalization", help="vector or range.")
    ] = None,
    design: Annotated[int | None, typer.Option(help="Pick this design by its number, from 0.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the picked design as a case.")] = None,
    save: Annotated[bool, typer.Option("--save", help="Make it the run's own pick, in all of its files.")] = False,
    force: Force = False,
) -> None:
    """Pick again from a stored front, without a new search."""
    from hxopt.case.changes import read_setting
    from hxopt.case.write import to_toml
    from hxopt.cli.printing import print_run
    from hxopt.storage.folder import CASE
    from hxopt.studies.run import Run
    from hxopt.studies.saving import write_run

    weights = dict(map(read_setting, weight or []))
    if empty := [name for name, value in weights.items() if value is None]:
        raise CaseError(f"--weight {empty[0]}= needs a number")
    stored = _stored_front(run)
    picked = stored.repick(weights, normalisation, design)
    if out:
        if not isinstance(picked, Run):
            raise CaseError("--out writes one exchanger, and a plant has several; --save puts them in the run's folder")
        save_case(out, to_toml(picked.rating().to_case()), force)
    if save:
        with one_command(tell):  # rewriting the run that was read is what --save asks for
            if picked.case == stored.case:
                protect(run / CASE)
            write_run(picked, run, output.units)
    if output.as_json:
        document = picked.to_dict()
        return print_json(
            document | {"values": {name: column[picked.pick_index] for name, column in document["front"].items()}}
        )
    if isinstance(picked, Run):
        print_run(picked, output.units, run)
    else:
        print_plants(picked, output.units, run)
    if not save:
        other = ", or --out FILE for this design as a case" * (isinstance(picked, Run) and not out)
        print(f"They keep the run's own pick: add --save to change it{other}.")
