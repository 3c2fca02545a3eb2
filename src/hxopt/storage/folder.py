"""A run folder while it is being made. It is whole once it has `run.json`, which arrives last."""

import itertools
import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from hxopt.case.read import load
from hxopt.case.schema import Document
from hxopt.support import keeping
from hxopt.support.errors import CaseError
from hxopt.support.files import behind_links, copy_permissions, replacing
from hxopt.support.version import __version__

RUN_FORMAT = 1
INDEX, CASE, CHECKPOINT, _CLAIM = "run.json", "case.toml", "checkpoint.npz", ".unfinished"
FILES = (
    *(INDEX, CASE, "pick.toml", "pareto.csv", "pareto.png", "sweep.csv", "sweep.parquet", "sweep.png", "report.html"),
    "recuperator.toml",  # a plant may have none, so that of an earlier pick must go
)
PIECES, _SCRATCH = ".sweep-pieces", ".writing-"
_LIBRARIES = ("CoolProp", "numpy", "numba", "pymoo", "moocore", "ht")


def versions() -> dict[str, str]:
    from importlib.metadata import version

    return {"hxopt": __version__} | {name: version(name) for name in _LIBRARIES}


def heading(title: str, seed: int | None, evaluations: int) -> dict[str, Any]:
    """How every `run.json` begins."""
    return {"format": RUN_FORMAT, "title": title, "versions": versions(), "seed": seed, "evaluations": evaluations}


def new_folder(case_file: Path) -> Path:
    stem = Path("runs") / f"{case_file.stem}-{datetime.now():%Y%m%d-%H%M%S}"
    for attempt in itertools.count(1):
        folder = stem if attempt == 1 else stem.with_name(f"{stem.name}-{attempt}")
        with suppress(FileExistsError):
            folder.mkdir(parents=True)
            return folder
        if not stem.parent.is_dir():
            break
    raise CaseError(f"{stem.parent} is not a folder; choose another with --out")


def resume_line(folder: Path) -> str | None:
    """The command that finishes the run, if there is a checkpoint of hxopt's: other programs use the same name."""
    # A damaged archive fails in many ways.
    with suppress(Exception), (folder / CHECKPOINT).open("rb") as file, np.load(file) as entries:
        if {"format", "case"} <= set(entries):
            return f"hxopt {entries.get('command', 'optimise')} --resume {folder}"
    return None


def _clear_scratch(folder: Path) -> None:
    """Remove what a kill in the middle of a write has left."""
    for scratch in folder.glob(f"{_SCRATCH}*"):
        shutil.rmtree(scratch, ignore_errors=True)
    for suffix in {Path(name).suffix for name in (*FILES, CHECKPOINT)}:
        for scratch in folder.glob(f".{'[0-9a-f]' * 8}-hxopt{suffix}"):  # as `replacing` names them
            with suppress(OSError):
                scratch.unlink()


def release(folder: Path) -> None:
    """Remove the working files from a folder that has nothing to resume."""
    shutil.rmtree(folder / PIECES, ignore_errors=True)
    with suppress(OSError):
        (folder / _CLAIM).unlink(missing_ok=True)
        folder.rmdir()  # only if nothing was written


@contextmanager
def claimed(folder: Path, force: bool) -> Iterator[None]:
    """Keep a second run out of `folder`. An earlier run stays whole until the new one is ready to replace it."""
    if folder.exists() and not folder.is_dir():
        raise CaseError(f"{folder} is a file, not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    taken = [name for name in FILES if (folder / name).exists()]
    if taken and not any((folder / name).exists() for name in (INDEX, _CLAIM)):
        raise CaseError(f"{folder} is no run folder, but holds a {taken[0]} that a run would replace; choose another")
    for name in taken:
        if (folder / name).is_dir():
            raise CaseError(f"{folder / name} is a folder, where a run has a file; choose another run folder")
    if taken and not force:
        raise CaseError(f"{folder} already holds a run; choose another folder, or replace it with --force")
    try:
        (folder / _CLAIM).touch(exist_ok=force)
    except FileExistsError:
        resume = f", or finish it with `{line}`" if (line := resume_line(folder)) else ""
        raise CaseError(
            f"{folder} holds a run that is under way or was cut short; replace it with --force{resume}"
        ) from None
    try:
        if (folder / CHECKPOINT).is_file() and not resume_line(folder):
            keeping.refuse_input(folder / CHECKPOINT)
            keeping.keep(folder / CHECKPOINT)
        _clear_scratch(folder)
        yield
        (folder / CHECKPOINT).unlink(missing_ok=True)
    finally:
        if not (folder / CHECKPOINT).exists():
            release(folder)


def _remove(path: Path, successor: Path | None = None) -> None:
    if path.is_file() and not path.is_symlink():
        keeping.keep_unless_own(path, successor)
    if path.is_file():
        path.unlink()


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder whose files, once all are written, replace the run in `folder`."""
    scratch = Path(tempfile.mkdtemp(prefix=_SCRATCH, dir=folder))
    try:
        yield scratch
        written = sorted(path.name for path in scratch.iterdir() if path.name != INDEX)
        copy_permissions(folder / INDEX, scratch / INDEX)
        _remove(behind_links(folder / INDEX), scratch / INDEX)
        for name in FILES:
            if name not in (*written, INDEX):
                _remove(folder / name)
        for name in (*written, INDEX):
            if name != CASE or not keeping.is_input(folder / CASE):  # an input is the same case: see `check_inputs`
                with replacing(folder / name) as place:
                    shutil.move(scratch / name, place)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def check_inputs(folder: Path, case: Document) -> None:
    """Refuse, before the work starts, a run that would replace what it reads. The folder's own case can stay."""
    for name in FILES:
        if not (name == CASE and keeping.is_input(folder / CASE) and load(type(case), folder / CASE) == case):
            keeping.refuse_input(folder / name)


def check_format(path: Path, version: int) -> None:
    if version > RUN_FORMAT:
        raise CaseError(f"{path} has run format {version}, newer than this hxopt's format {RUN_FORMAT}; upgrade hxopt")


def read_index(folder: Path) -> dict[str, Any]:
    path = folder / INDEX
    if not path.is_file():
        hint = f"; it was cut short, so finish it with `{line}`" if (line := resume_line(folder)) else ""
        raise CaseError(f"{folder} is no finished run: it has no {INDEX}{hint}")
    for name in (INDEX, "sweep.parquet"):
        keeping.protect(folder / name)
    try:
        index = json.loads(path.read_bytes())
        check_format(path, index["format"])
    except CaseError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise CaseError(f"{path} is damaged: {error!r}") from None
    return dict(index)
