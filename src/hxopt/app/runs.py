"""The runs that the page has made or opened."""

import secrets
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from hxopt.app.draft import Draft, draft_of_design
from hxopt.documents.report import run_data, sweep_report
from hxopt.storage.sweep_table import Sweep
from hxopt.studies.run import Run
from hxopt.studies.saving import report_of
from hxopt.studies.sweep import pictured
from hxopt.support.errors import CaseError

if TYPE_CHECKING:
    from hxopt.studies.plant import PlantRun

Stored: TypeAlias = "Run | PlantRun | Sweep"
_KEPT = 20


class Runs:
    def __init__(self) -> None:
        self._runs: dict[str, Stored] = {}

    def add(self, run: Stored) -> str:
        self._runs[key := secrets.token_hex(8)] = run
        self._runs = dict(list(self._runs.items())[-_KEPT:])
        return key

    def __getitem__(self, key: str) -> Stored:
        if key not in self._runs:
            raise CaseError("hxopt no longer holds this run; search again, or open its folder")
        return self._runs[key]


def view(run: Stored, system: str) -> dict[str, Any]:
    """A sweep and a plant are shown by their own report."""
    if isinstance(run, Run):
        return run_data(run, system) | {"title": run.case.title}
    return {"kind": "report", "exchangers": [] if isinstance(run, Sweep) else list(run.exchangers())}


def report(run: Stored, system: str) -> str:
    return sweep_report(run, *pictured(run), system) if isinstance(run, Sweep) else report_of(run, system)


def design(run: Stored, which: str, system: str) -> Draft:
    """By its number, or a plant's exchanger by its name."""
    ratings: Mapping[str, Any] = {}
    if isinstance(run, Run):
        ratings = {str(number): run.rating(number) for number in range(len(run.front))}
    elif not isinstance(run, Sweep):
        ratings = run.exchangers()
    if which not in ratings:
        raise CaseError("this run has no such design")
    return draft_of_design(ratings[which].to_case(), system)


def zipped(run: Stored, pick: int, folder: Path) -> Path:
    """The run folder, with this design as its pick."""
    if not isinstance(run, Run):
        raise CaseError("this run is in its folder already")
    run.repick(design=pick).save(folder / "run")
    return Path(shutil.make_archive(str(folder / "run"), "zip", folder, "run"))
