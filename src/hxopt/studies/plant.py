"""A whole organic Rankine plant: the front of investment against net power, or against a year's energy."""

import json
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hxopt.case.cycle import CycleCase
from hxopt.case.read import Source, load, with_settings
from hxopt.documents.plant_report import plant_report
from hxopt.figures.plant_plots import plot_plant_front
from hxopt.orc.cases import for_kettles
from hxopt.orc.exchangers import stored_plant
from hxopt.orc.search import Attempt, check, front_of, search_plants
from hxopt.orc.surrogate import variables_of
from hxopt.results.front import closeness_of
from hxopt.results.plant_front import PlantFront
from hxopt.search.workers import Workers
from hxopt.storage import folder as run_folder
from hxopt.storage.checkpoint import read_entries, write_entries
from hxopt.studies.saving import Saving, write_run
from hxopt.support.errors import CaseError, NoSolution, Notice
from hxopt.support.files import write_text


class PlantRun(PlantFront, Saving[CycleCase]):
    """`front` has a row for each plant, by rising investment. A plant's number is its row, from 0."""

    def _report(self, system: str) -> str:
        return plant_report(self, system)

    def _write_own_files(self, scratch: Path, system: str) -> None:
        for name, text in self.case_files().items():
            write_text(scratch / f"{name}.toml", text)
        plot_plant_front(self, scratch / "pareto.png", system)


def plant(
    case: Source,
    changes: Mapping[str, Any] | None = None,
    *,
    seed: int | None = None,
    effort: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> PlantRun:
    """The front of plants for the cycle in a file or dict, and the TOPSIS pick. `changes` is as for `load_case`."""
    loaded = with_settings(load(CycleCase, case, changes), seed=seed, effort=effort)
    check(loaded)
    return _search(loaded, Workers(jobs, scheduler), (), lambda _: None)


def _search(
    case: CycleCase, workers: Workers, done: Sequence[Attempt], on_plant: Callable[[list[Attempt]], None]
) -> PlantRun:
    started = time.perf_counter()
    attempts, evaluations = search_plants(case, workers, done, on_plant)
    plants, held = front_of(case, attempts), {name: getattr(case.cycle, name) for name in case.cycle.declared()}
    front = pd.DataFrame([found.figures | held | found.values for found in plants])
    front["closeness"] = closeness_of(case, front)
    notices = []
    if failures := [attempt for attempt in attempts if isinstance(attempt, str)]:
        message = f"{len(failures)} of {len(attempts)} cycles gave no plant; for one, {failures[0]}"
        notices.append(asdict(Notice("no_plant", message)))
    if for_kettles(case) and not front["superheat"].any():
        message = "The source fouls, so it stays in the tubes of a kettle, and the cycle has no superheat."
        notices.append(asdict(Notice("no_superheat", f"{message} To have superheat, start its range above 0 K.")))
    record = run_folder.heading(case.title, case.optimise.seed, evaluations) | {
        "search_seconds": time.perf_counter() - started,
        "variables": list(variables_of(case)),
        "search_warnings": notices,
        "plants": [
            {key: getattr(found, key) for key in ("values", "drops", "cases", "waived", "remarks")} for found in plants
        ],
    }
    return PlantRun(case, front, int(front["closeness"].argmax()), record)


def read_progress(folder: Path) -> tuple[CycleCase, list[Attempt]]:
    case, entries = read_entries(folder, "plant", CycleCase)
    return case, [x if isinstance(x, str) else stored_plant(case, x) for x in json.loads(str(entries["plants"]))]


def plant_into(
    folder: Path, case: CycleCase, done: list[Attempt], workers: Workers, system: str, advance: Callable[[int], None]
) -> PlantRun:
    """Search with a checkpoint after every plant, then write the run."""

    def keep(attempts: list[Attempt]) -> None:
        text = json.dumps([x if isinstance(x, str) else asdict(x) for x in attempts])
        write_entries(folder, "plant", case, {"plants": np.array(text)})

    def on_plant(attempts: list[Attempt]) -> None:
        keep(attempts)
        advance(1)

    # An earlier checkpoint stays until this search has one of its own to put in its place.
    if first := not (folder / run_folder.CHECKPOINT).exists():
        keep([])
    try:
        run = _search(case, workers, done, on_plant)
    except (CaseError, NoSolution) as error:
        if first or isinstance(error, NoSolution):
            (folder / run_folder.CHECKPOINT).unlink(missing_ok=True)
        raise
    write_run(run, folder, system)
    return run
