"""The page itself: its HTML, its scripts, and the lists that its form needs."""

import mimetypes
import re
import tomllib
from pathlib import Path
from typing import Any

from flask import Flask, Response, render_template
from jinja2 import ChoiceLoader, PackageLoader

from hxopt.app.desk import Desk
from hxopt.app.form import forms
from hxopt.app.opening import RUN_FILES, has_unit
from hxopt.app.routes import api
from hxopt.case.fluid_names import list_fluids
from hxopt.case.material import bundled_materials
from hxopt.case.practice import NONE, bundled_practices
from hxopt.documents.page import COLOURS, template
from hxopt.documents.report import plotly_script, script
from hxopt.quantities import QUANTITIES
from hxopt.units import kinds

UPLOAD_BYTES = 100_000_000  # a run folder; cases and tables have their own limits


def _fluids() -> dict[str, str]:
    """A solution is offered with a concentration, which it needs."""
    offered = {}
    for name, note in list_fluids().items():
        if usual := re.fullmatch(r"solution: (.*); add its concentration, as in (.*)", note):
            offered[usual[2]] = usual[1]
        elif not note.startswith("not usable"):
            offered[name] = note
    return offered


def _examples(paths: dict[str, Path]) -> dict[str, dict[str, str]]:
    """Titles by name, under what each is for. The form cannot edit a cycle."""
    found: dict[str, dict[str, str]] = {"Streams to design for": {}, "Fronts to run": {}, "Units to rate": {}}
    design, front, rate = found.values()
    for name, path in paths.items():
        if "cycle" not in (tables := tomllib.loads(path.read_text("utf-8"))):
            title = tables["title"] + ", with air" * ("air" in tables)
            (rate if has_unit(tables) else front if "optimise" in tables else design)[name] = title
    return found


def page_for(desk: Desk) -> Flask:
    mimetypes.add_type("text/javascript", ".js")  # Windows may call it plain text, which no browser runs
    page = Flask(__name__)
    page.config["MAX_CONTENT_LENGTH"] = UPLOAD_BYTES
    page.json.sort_keys = False  # type: ignore[attr-defined]
    page.jinja_loader = ChoiceLoader([PackageLoader("hxopt", f"{x}/templates") for x in ("app", "documents")])
    page.extensions["desk"] = desk
    page.register_blueprint(api)
    lists = {
        "materials": dict.fromkeys(bundled_materials(), ""),
        "practices": dict.fromkeys([*bundled_practices(), NONE], ""),
        "quantities": {name: x.meaning for name, x in QUANTITIES.items() if x.kind is not kinds.TEXT},
    }
    examples, shown = _examples(desk.examples), {name: form.for_page() for name, form in forms().items()}

    @page.get("/")
    def index() -> str:
        return render_template("app.html", colours=COLOURS, lists=lists, examples=examples)

    @page.get("/setup")
    def setup() -> dict[str, Any]:
        limits = {"runFiles": RUN_FILES, "uploadBytes": UPLOAD_BYTES}
        search = desk.searches.latest  # its tab may have been closed
        running = None if search.is_over else {"key": search.key, "what": search.what}
        return {
            "forms": shown,
            "start": desk.start,
            "units": desk.units,
            "ready": desk.ready,
            "search": running,
        } | limits

    @page.get("/fluids")
    def fluids() -> dict[str, str]:
        with desk.working():
            return _fluids()

    @page.get("/<any('plotly.js', 'report.js', 'report.css'):name>")
    def shared(name: str) -> Response:
        text = plotly_script() if name == "plotly.js" else script() if name == "report.js" else template(name)
        return Response(text, mimetype=mimetypes.guess_type(name)[0])

    return page
