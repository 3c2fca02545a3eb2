"""What the page can ask of the server."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from flask import Blueprint, Response, current_app, g, request
from pydantic import BaseModel, ValidationError
from werkzeug.exceptions import BadRequest, HTTPException

from hxopt.app import opening, runs
from hxopt.app.desk import Desk
from hxopt.app.draft import Draft
from hxopt.app.faults import placed
from hxopt.app.form import forms
from hxopt.app.given import FileNeeded
from hxopt.app.guard import REPORT_POLICY
from hxopt.documents.form_files import write_form
from hxopt.documents.registry import views_of
from hxopt.documents.report import design_data
from hxopt.figures.registry import pictures_of
from hxopt.studies.rate import rate
from hxopt.support import caps
from hxopt.support.errors import CaseError, NoSolution

api = Blueprint("api", __name__, url_prefix="/api")
_DOCUMENTS = "'case.toml', 'datasheet.pdf', 'datasheet.xlsx', 'drawing.pdf', 'drawing.svg', 'drawing.dxf'"


class _Question(BaseModel):
    draft: Draft = Draft()
    units: Literal["metric", "us", "si"] = "metric"


def desk() -> Desk:
    return current_app.extensions["desk"]


def _asked() -> _Question:
    request.max_content_length = 3 * caps.CASE_FILE_BYTES  # JSON spells a case with more bytes
    g.asked = _Question.model_validate_json(request.get_data())
    return g.asked


def _uploads() -> dict[str, bytes]:
    return {file.filename or "": file.read() for file in request.files.getlist("files")}


def _faults(message: str) -> list[dict[str, Any]]:
    lines, form = desk().given.without_folder(message).splitlines(), "asked" in g and forms().get(g.asked.draft.form)
    return [placed(line, form) if form else {"message": line, "boxes": []} for line in lines]


def _attachment(path: Path) -> Response:
    headers = {"Content-Disposition": f"attachment; filename={path.name}"}
    return Response(path.read_bytes(), mimetype="application/octet-stream", headers=headers)


@api.errorhandler(CaseError)
@api.errorhandler(NoSolution)
def _refuse(error: Exception) -> dict[str, Any]:
    """A fault of the case is an answer, and no failure of the request."""
    file = {"file": error.name} if isinstance(error, FileNeeded) else {}
    return {"faults": [fault | file for fault in _faults(str(error))]}


@api.errorhandler(HTTPException)
def _fail(error: HTTPException) -> tuple[dict[str, Any], int]:
    words = {413: "this is larger than hxopt's limit", 500: "hxopt failed on this; the terminal has the details"}
    return {"faults": [{"message": words.get(error.code or 0, error.name), "boxes": []}]}, error.code or 500


@api.errorhandler(ValidationError)
def _malformed(_: Exception) -> tuple[dict[str, Any], int]:
    return _fail(BadRequest())


@api.post("/check")
def check() -> dict[str, Any]:
    draft = _asked().draft
    with desk().working():
        draft.case(desk().given)
    return {}


@api.post("/rate")
def rated() -> dict[str, Any]:
    asked = _asked()
    with desk().working() as remarks:
        return design_data(rate(asked.draft.case(desk().given)), asked.units) | {"notes": remarks}


@api.post("/document/<any(" + _DOCUMENTS + "):name>")
def document(name: str) -> Response:
    asked = _asked()
    with desk().working(), tempfile.TemporaryDirectory(dir=desk().scratch) as folder:
        path = Path(folder, name)
        if path.stem == "case":
            path.write_text(asked.draft.toml(desk().given), "utf-8")
            return _attachment(path)
        rating = rate(asked.draft.case(desk().given))
        if path.stem == "datasheet":
            write_form(views_of(rating.case).datasheet(rating, asked.units), path, asked.units)
        else:
            pictures_of(rating.case).drawing(rating, path, asked.units)
        return _attachment(path)


@api.post("/search/<any(design, front):what>")
def start_search(what: str) -> dict[str, Any]:
    draft = _asked().draft
    with desk().working():
        return {"search": desk().searches.start(what, draft.case(desk().given)).key}


@api.post("/searches/<key>")
def progress(key: str) -> dict[str, Any]:
    _asked()
    search = desk().searches.latest
    if search.key != key or search.cancelled:
        return {"cancelled": True}
    if search.error:
        raise CaseError(search.error)
    if search.run is None:
        return {"share": search.share, "seconds": time.monotonic() - search.started}
    run, practice = search.run, search.run.case.practice
    if practice:  # the copy of a practice's file goes with the server
        run = replace(run, case=run.case.model_copy(update={"practice": desk().given.without_folder(practice)}))
    return {"run": desk().runs.add(run)}


@api.post("/searches/<key>/cancel")
def cancel(key: str) -> dict[str, Any]:
    if desk().searches.latest.key == key:
        desk().searches.cancel()
    return {}


@api.post("/runs/<key>")
def run_view(key: str) -> dict[str, Any]:
    units = _asked().units
    with desk().working():
        return runs.view(desk().runs[key], units)


@api.get("/runs/<key>/report/<any(metric, us, si):units>")
def run_report(key: str, units: str) -> Response:
    with desk().working():
        return Response(runs.report(desk().runs[key], units), headers={"Content-Security-Policy": REPORT_POLICY})


@api.post("/runs/<key>/designs/<which>")
def run_design(key: str, which: str) -> dict[str, Any]:
    units = _asked().units
    with desk().working():
        return runs.design(desk().runs[key], which, units).model_dump()


@api.post("/runs/<key>/folder/<int:pick>")
def run_folder(key: str, pick: int) -> Response:
    with desk().working(), tempfile.TemporaryDirectory(dir=desk().scratch) as folder:
        return _attachment(runs.zipped(desk().runs[key], pick, Path(folder)))


@api.post("/open/example/<name>")
def open_example(name: str) -> dict[str, Any]:
    if name not in desk().examples:
        raise CaseError("hxopt has no such example")
    with desk().working():
        return opening.open_case(desk().examples[name], desk().given)


@api.post("/open/case")
def open_case() -> dict[str, Any]:
    with desk().working() as remarks:
        return opening.open_uploads(_uploads(), desk().given) | {"notes": remarks}


@api.post("/open/run")
def open_run() -> dict[str, Any]:
    with desk().working():
        return {"run": desk().runs.add(opening.open_uploaded_run(_uploads(), desk().scratch))}


@api.post("/files")
def give_files() -> dict[str, Any]:
    with desk().working():
        return {"files": {name: desk().given.add(name, content) for name, content in _uploads().items()}}
