"""Examples, case files and run folders, as the page opens them."""

import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from hxopt.app.draft import draft_of
from hxopt.app.form import form_for
from hxopt.app.given import GivenFiles, base_name, named_files, with_files
from hxopt.app.runs import Stored
from hxopt.case.changes import spelling
from hxopt.case.fields import fold_keys
from hxopt.case.read import faults_of
from hxopt.case.toml_text import loads, parse_toml
from hxopt.storage.folder import CASE, INDEX, read_index
from hxopt.storage.sweep_table import PARQUET
from hxopt.studies.run import load_run
from hxopt.support import caps
from hxopt.support.encoding import decode
from hxopt.support.errors import CaseError
from hxopt.support.files import read_bytes

RUN_FILES = (INDEX, CASE, PARQUET)


def _tables(name: str, content: bytes) -> dict[str, Any]:
    if len(content) > caps.CASE_FILE_BYTES:
        raise CaseError(f"{name} is larger than the limit of {caps.CASE_FILE_BYTES / 1e6:g} MB")
    with faults_of(name):
        return parse_toml(decode(content, Path(name)))


def has_unit(tables: Mapping[str, Any]) -> bool:
    """Whether a case gives all that a rating needs of its geometry, and leaves nothing to a search."""
    typed, search = (tables.get(spelling(tables, name), {}) for name in ("geometry", "optimise"))
    if isinstance(search, Mapping) and search.get(spelling(search, "variables")):
        return False
    section: Any = form_for(fold_keys(tables)).kind.case.sections()["geometry"]
    try:
        geometry = section.model_validate(typed)
    except ValueError:  # its fields will say what is wrong
        return isinstance(typed, Mapping) and len(typed) >= len(section.model_validate({}).needed(()))
    return all(map(geometry.gives, geometry.needed(())))


def _opened(name: str, tables: Mapping[str, Any], files: dict[str, str]) -> dict[str, Any]:
    with faults_of(name):
        draft = draft_of(tables).model_copy(update={"files": files})
    return {"name": name, "unit" if has_unit(tables) else "service": draft.model_dump()}


def open_uploads(uploads: Mapping[str, bytes], given: GivenFiles) -> dict[str, Any]:
    """A case, and the files that it names. One whose name would serve for two of them is asked for again."""
    cases = {name: _tables(name, x) for name, x in uploads.items() if name.lower().endswith(".toml")}
    named = {base_name(file) for tables in cases.values() for file in named_files(tables)}
    if len(chosen := [name for name in cases if name not in named]) != 1:
        raise CaseError("choose one case file (.toml), together with any property or curve files that it names")
    names = named_files(tables := cases[chosen[0]])
    bases = [base_name(name) for name in names]
    files = {
        name: given.add(base, uploads[base])
        for name, base in zip(names, bases, strict=True)
        if base in uploads and bases.count(base) == 1
    }
    return _opened(chosen[0], tables, files)


def open_case(path: Path, given: GivenFiles) -> dict[str, Any]:
    """An example, or the case of the command line. It brings the files that it names, if they lie in its folder."""
    tables, files = _tables(path.name, read_bytes(path, caps.CASE_FILE_BYTES)), {}
    for name in named_files(tables):
        with suppress(ValueError, OSError):  # the page asks for it
            file = (path.parent / name.replace("\\", "/")).resolve()
            if file.is_relative_to(path.parent.resolve()) and file.is_file():
                files[name] = given.add(name, read_bytes(file, caps.TABLE_FILE_BYTES))
    return _opened(path.name, tables, files)


def _no_file(key: str, name: str) -> str:
    """A run's cases hold their data. They name no file but a practice, which only a search opens."""
    if key != "practice":
        raise CaseError(f"this run names a file under {key}, which a run that hxopt wrote never does")
    return name


def open_run(folder: Path) -> Stored:
    index = read_index(folder)
    with_files(_tables(CASE, read_bytes(folder / CASE, caps.CASE_FILE_BYTES)), _no_file)
    try:
        for plant in index.get("plants", ()):
            with_files([plant, *map(loads, plant["cases"].values())], _no_file)
    except CaseError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise CaseError(f"{folder / INDEX} is damaged: {error!r}") from None
    return load_run(folder)


def open_uploaded_run(uploads: Mapping[str, bytes], scratch: Path) -> Stored:
    if not uploads.keys() >= {INDEX, CASE}:
        raise CaseError(f"this is no finished run: a run folder has a {INDEX} and a {CASE}")
    folder = Path(tempfile.mkdtemp(dir=scratch))
    for name in uploads.keys() & set(RUN_FILES):
        (folder / name).write_bytes(uploads[name])
    return open_run(folder)
