"""plant and operate."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hxopt.cli.common import print_json, tell
from hxopt.cli.options import CaseFile, Job, Output, RunFolder, Setting, Settings
from hxopt.cli.resuming import CaseUnlessResumed, Resume, check_arguments, check_same, is_finished, resumable
from hxopt.support.errors import CaseError
from hxopt.support.keeping import refuse_input

if TYPE_CHECKING:
    import pandas as pd

    from hxopt.case.cycle import CycleCase
    from hxopt.orc.search import Attempt
    from hxopt.studies.plant import PlantRun

_IN_A_TABLE = ("net_electric_power", "net_power", "evaporating_pressure", "condensing_temperature", "fan_speed")


def print_plants(run: "PlantRun", system: str, folder: Path) -> None:
    from hxopt.cli.printing import console, print_block, print_warnings
    from hxopt.documents import plant_sheet
    from hxopt.figures.display import Display

    display = Display(system, run.case.costs.currency)
    console().print(run.case.title or "Plants", style="bold")
    print_block(plant_sheet.plants(run, display, [*plant_sheet.main_figures(run), "fluid"]))
    print_block(plant_sheet.cycle(run, display))
    print_block(plant_sheet.exchangers(run.exchangers(), display))
    print_warnings(notice.message for notice in run.warnings)
    print(f"\nPick: {plant_sheet.headline(run, display)}")
    print(f"Files are in {folder}; open report.html there.")


def _search(case: "CycleCase", done: "list[Attempt]", folder: Path, force: bool, job: Job, units: str) -> "PlantRun":
    from hxopt.cli.printing import progress_bar
    from hxopt.orc.drops import EXCHANGERS
    from hxopt.orc.search import steps_of
    from hxopt.orc.year import weather_warnings
    from hxopt.studies.plant import plant_into

    for notice in weather_warnings(case.cycle):  # before minutes of search
        tell(f"Warning: {notice.message}")
    for name in EXCHANGERS:
        refuse_input(folder / f"{name}.toml")
    with resumable(folder, case, force), progress_bar("Designing", steps_of(case), len(done)) as advance:
        return plant_into(folder, case, done, job.workers(), units, advance)


def plant(
    job: Job,
    output: Output,
    *,
    case: CaseUnlessResumed = None,
    seed: Setting = None,
    population: Setting = None,
    generations: Setting = None,
    effort: Annotated[float | None, typer.Option(help="Multiplies the length of each exchanger's search.")] = None,
    resume: Resume = None,
    settings: Settings = None,
) -> None:
    """Design a whole organic Rankine plant: investment against net power, or a year's energy."""
    chosen = {"seed": seed, "population": population, "generations": generations, "effort": effort}
    check_arguments(case, settings, resume, job.out)
    from hxopt.case.cycle import CycleCase
    from hxopt.case.read import load, with_settings
    from hxopt.orc.search import check
    from hxopt.storage import folder as run_folder
    from hxopt.studies.plant import PlantRun, read_progress
    from hxopt.studies.run import load_run

    given = with_settings(load(CycleCase, case, CaseFile(case, settings).changes()), **chosen) if case else None
    if not resume:
        assert case and given
        check(given)
        folder = job.out or run_folder.new_folder(case)
        run = _search(given, [], folder, job.force, job, output.units)
    elif is_finished(folder := resume):
        if not isinstance(stored := load_run(folder), PlantRun):
            raise CaseError(f"{folder} holds a finished run of another command")
        check_same((run := stored).case, given, chosen, folder)
        tell(f"The run in {folder} had already finished.")
    else:
        started, done = read_progress(folder)
        check_same(started, given, chosen, folder)
        run = _search(started, done, folder, True, job, output.units)
    if output.as_json:
        tell(f"Files are in {folder}")
        return print_json(run.to_dict())
    print_plants(run, output.units, folder)


def _print_table(table: "pd.DataFrame", varied: int, system: str) -> None:
    from hxopt.cli.printing import print_block
    from hxopt.documents.sheet import Block
    from hxopt.figures.display import Display, label
    from hxopt.studies.operate import kind_of

    names, display = [*table.columns[:varied], *(name for name in _IN_A_TABLE if name in table)], Display(system)
    notes = table["warnings"].where(table["feasible"], "Cannot run: " + table["reason"] + ".")
    numbers = {note: str(number) for number, note in enumerate(dict.fromkeys(filter(None, notes)), 1)}
    rows = [
        [display.text(kind_of(x), row[x]) if row["feasible"] or x in names[:varied] else "" for x in names]
        + [numbers.get(note, "")]
        for row, note in zip(table.to_dict("records"), notes, strict=True)
    ]
    print_block(Block("The plant as built", [*(label(name.removeprefix("cycle.")) for name in names), "note"], rows))
    for note, number in numbers.items():
        print(f"{number}. {note}")


def operate(
    output: Output,
    *,
    run: RunFolder,
    design: Annotated[int | None, typer.Option(help="This plant of the front, from 0, in place of the pick.")] = None,
    settings: Settings = None,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="KEY=FROM:TO:COUNT", help="A condition and its values; also KEY=A,B,C.")
    ] = None,
    margin: Annotated[bool, typer.Option(help="Without it: no spare area, and fans at full speed.")] = True,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the table: .csv, .xlsx or .parquet.")] = None,
) -> None:
    """Run a built plant at other conditions of its source and its sink."""
    from hxopt.case.changes import axis_values, read_setting
    from hxopt.cli.printing import print_block, print_warnings
    from hxopt.documents.sheet import Block
    from hxopt.figures.display import Display, label
    from hxopt.storage import tables
    from hxopt.storage.folder import FILES, INDEX
    from hxopt.studies import operate as study
    from hxopt.studies.run import load_run
    from hxopt.support.jsonable import RESULT_FORMAT

    if out and not (vary and out.suffix[1:].lower() in tables.FORMATS):
        raise CaseError(f"--out writes the table that --vary makes, to a file that ends in {', '.join(tables.FORMATS)}")
    if out and out.name in FILES and (out.parent / INDEX).exists():
        raise CaseError(f"--out {out} is a run's own file; choose another name")
    stored: Any = load_run(run)
    changes, currency = dict(map(read_setting, settings or [])), stored.case.costs.currency
    if not vary:
        result = study.operate(stored, changes, design=design, margin=margin)
        if output.as_json:
            return print_json(result.to_dict() | {"units": tables.units_of(result, "si", currency, study.kind_of)})
        display = Display(output.units, currency)
        rows = [[label(name), display.text(kind, x)] for name, (x, kind) in result.figures.items()]
        print_block(Block("The plant as built", [], rows))
        return print_warnings(notice.message for notice in result.warnings)
    named = [study.condition(text.partition("=")[0].strip()) for text in vary]
    axes = {name: axis_values(text, key, currency) for text, (name, key) in zip(vary, named, strict=True)}
    if len(axes) < len(vary):
        raise CaseError("--vary names one key twice")
    table = study.operate(stored, changes, design=design, margin=margin, vary=axes)
    if out:
        tables.export([table], out, out.suffix[1:].lower(), output.units, stored.case, study.kind_of)
    if output.as_json:
        units, columns = tables.units_of(table, "si", currency, study.kind_of), tables.to_lists(table, study.kind_of)
        return print_json({"format": RESULT_FORMAT, "table": columns, "units": units, "warnings": []})
    _print_table(table, len(axes), output.units)
