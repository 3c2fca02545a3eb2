"""The report: one HTML file that works offline. Python prepares its data, and `templates/` shows them."""

import base64
import gzip
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from hxopt.case.schema import Case
from hxopt.case.write import to_toml
from hxopt.documents import sheet
from hxopt.documents.alternatives import practice_prices, prices, runners_up
from hxopt.documents.page import COLOURS, render, template
from hxopt.documents.registry import views_of
from hxopt.evaluation.rating import Rating
from hxopt.evaluation.table import column_name, split_reason
from hxopt.exchangers.registry import kind_for
from hxopt.figures.configurations import groups
from hxopt.figures.display import Display, label
from hxopt.figures.front_plot import GROUP_COLOURS
from hxopt.figures.sweep_axes import curve_rows, map_axes, sweep_axes
from hxopt.figures.sweep_plot import outputs
from hxopt.search.problem import objective_matrix
from hxopt.storage.folder import versions
from hxopt.support.jsonable import finite_or_none, to_json
from hxopt.units import kinds

if TYPE_CHECKING:
    import pandas as pd

    from hxopt.results.front import Front
    from hxopt.storage.sweep_table import Sweep


def script() -> str:
    """The functions that show a report's data."""
    return "\n".join(map(template, ("common.js", "design.js", "front.js", "best.js", "sweep.js")))


def plotly_script() -> str:
    return files("plotly").joinpath("package_data", "plotly.min.js").read_text(encoding="utf-8")


def _page(case: Case, data: dict[str, Any], facts: dict[str, Any]) -> str:
    methods = {label(f"{name} method"): x for name, x in case.methods if name.endswith("_side")}
    # Compressed, a hundred designs add little to Plotly's size, and no text of the user's can close the tag.
    packed = gzip.compress(to_json(data).encode(), 4, mtime=0)
    return render(
        "report.html",
        kind=data["kind"],
        title=case.title or kind_for(case).name,
        facts=methods | facts,
        case=to_toml(case),
        data=base64.b64encode(packed).decode(),
        script=script() + template("start.js"),
        plotly=plotly_script(),
    )


def _column(display: Display, name: str, values: Any) -> dict[str, Any]:
    return {"label": display.axis(name), "values": [finite_or_none(x) for x in display.number(name, values).tolist()]}


def _design(rating: Rating, display: Display) -> dict[str, Any]:
    def bars(prefix: str) -> list[list[Any]]:
        names = [
            name for name in rating.case.quantities if name.startswith(prefix) and (rating[name] or "clean" not in name)
        ]
        total = sum(rating[name] for name in names) or 1
        return [
            [
                label(name.removeprefix(prefix).replace("shell_", f"{rating.case.outside}_")),
                rating[name] / total,
                display.text(name, rating[name]),
            ]
            for name in names
        ]

    points, views = (rating, *rating.operating_points), views_of(rating.case)
    return {
        "headline": views.headline(rating, display),
        "verdicts": [[sheet.verdict(x, display), x.verdict == "sufficient"] for x in points if x.verdict],
        "overdesign": display.text("overdesign", round(rating["overdesign"], 3) + 0.0),
        "figures": [[label(name), sheet.figure(rating, name, display)] for name in views.key_figures],
        "blocks": [block._asdict() for block in views.blocks(rating, display)],
        "cost": bars("cost_"),
        "resistances": bars("resistance_"),
        "doubts": bars("doubt_"),
        "band": sheet.duty_band(rating, display),
        "shellIsHot": rating["shell_inlet_temperature"] > rating["tube_inlet_temperature"],
        **views.drawings(rating, display),
        "limits": [[*sheet.limit_row(check, display), check.slack] for check in rating.limits],
        "warnings": sheet.all_warnings(rating, display.system),
        "toml": to_toml(rating.to_case()),
    }


def _designs(ratings: list[Rating], display: Display) -> dict[str, Any]:
    axes = {"duty": display.axis("duty"), "temperature": display.axis("temperature", kinds.TEMPERATURE)}
    axes |= {
        "length": display.axis(views_of(ratings[0].case).length_title, kinds.LENGTH),
        "height": display.axis("height", kinds.LENGTH),
    }
    return {
        "designs": [_design(rating, display) for rating in ratings],
        "colours": COLOURS,
        "axes": axes,
        "planTitle": views_of(ratings[0].case).plan_title,
        "outside": ratings[0].case.outside,
        "degrees": display.unit(kinds.TEMPERATURE),
    }


def design_data(rating: Rating, system: str) -> dict[str, Any]:
    return _designs([rating], Display(system, rating.case.costs.currency)) | {"kind": "design"}


def design_report(rating: Rating, system: str) -> str:
    return _page(rating.case, design_data(rating, system), versions())


def run_data(run: "Front", system: str) -> dict[str, Any]:
    display, settings, record = Display(system, run.case.costs.currency), run.case.optimise, run.to_dict()
    variables, views = [column_name(name) for name in run.variables], views_of(run.case)
    names = dict.fromkeys(
        [*settings.objectives, *variables, *run.case.formulas, *views.key_figures, *views.along_a_front]
    )
    data = _designs([run.rating(design) for design in range(len(run.front))], display) | {
        "columns": {name: _column(display, name, run.front[name]) for name in names if name in run.front},
        "objectives": settings.objectives,
        "variables": variables,
        "matrix": objective_matrix(settings, run.front).tolist(),
        "weights": [settings.weights.get(name, 1.0) for name in settings.objectives],
        "normalisation": settings.normalisation,
        "pick": run.pick_index,
        "onePoint": display.number("effectiveness", 0.01),
        "convergence": record["convergence"],
        "notes": [notice["message"] for notice in record["search_warnings"]],
    }
    if alone := len(settings.objectives) == 1:
        data |= {
            "runnersUp": runners_up(run, display)._asdict(),
            "prices": prices(run, display),
            "practicePrices": practice_prices(run, display),
        }
    else:
        data |= {"groups": groups(run.case, run.front), "groupColours": GROUP_COLOURS}
    return data | {"kind": "best" if alone else "front"}


def run_report(run: "Front", system: str) -> str:
    record = run.to_dict()
    facts = {"seed": record["seed"], "designs evaluated": f"{record['evaluations']:,}"}
    return _page(run.case, run_data(run, system), facts | record["versions"])


def sweep_report(sweep: "Sweep", table: "pd.DataFrame", sizes: dict[str, int], system: str) -> str:
    display, record, varied = Display(system, sweep.case.costs.currency), sweep.to_dict(), sweep_axes(sizes)
    summary = (
        f"{record['evaluations']:,} points over {' and '.join(map(label, sizes))}; "
        f"{record['feasible_count']:,} are feasible."
    )
    layout: dict[str, Any] = {"rows": curve_rows(table, varied[0]).tolist()}
    if len(varied) == 2:
        across, up, rows = map_axes(table, sizes, display)
        layout = {"rows": rows.tolist(), "levels": [across.levels, up.levels]}
    data = layout | {
        "columns": {name: _column(display, name, table[name]) for name in table},
        "reasons": [[reason, split_reason(reason, sweep.case)] for reason in dict.fromkeys(table["reason"])],
        "varied": varied,
        "outputs": [name for name in outputs(sweep.case, table) if name not in sizes],
        "summary": summary
        + (f" An even sample of {len(table):,} is shown." if len(table) < record["evaluations"] else ""),
        "notes": [notice.message for notice in sweep.warnings]
        + [f"At {count:,} points: {reason}" for reason, count in record["reasons"].items()],
    }
    return _page(sweep.case, data | {"kind": "sweep", "colours": COLOURS}, record["versions"])
