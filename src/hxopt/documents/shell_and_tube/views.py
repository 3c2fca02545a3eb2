"""The views of a shell-and-tube exchanger."""

from typing import Any

from hxopt.documents.shell_and_tube import report, sheet
from hxopt.documents.shell_and_tube.datasheet import datasheet_rows
from hxopt.documents.views import Views


def _idle(front: Any) -> dict[str, Any]:
    if "tema_type" not in front:
        return {}
    unbaffled = front["tema_type"].str[1].isin(["K", "X"])
    return dict.fromkeys(("baffle_type", "baffle_count", "baffle_spacing", "baffle_cut"), unbaffled)


VIEWS = Views(
    headline=sheet.headline,
    blocks=sheet.blocks,
    drawings=report.drawings,
    plan=report.plan,
    plan_title="Setting plan of one shell",
    length_title="length, shell after shell",
    key_figures=("budget_price", "cost", "effectiveness", "duty", "area", "shell_pressure_drop", "tube_pressure_drop"),
    datasheet=datasheet_rows,
    along_a_front=(
        "budget_price",
        "duty",
        "area",
        "shells",
        "tube_length",
        "tube_count",
        "baffle_count",
        "shell_pressure_drop",
        "tube_pressure_drop",
    ),
    idle=_idle,
    compared=(
        "tema_type",
        "shell_diameter",
        "tube_count",
        "tube_diameter",
        "tube_wall",
        "overall_tube_length",
        "pitch_ratio",
        "layout",
        "baffle_count",
        "baffle_spacing",
        "baffle_cut",
        "area",
        "overdesign",
        "hot_pressure_drop",
        "cold_pressure_drop",
        "tube_velocity",
    ),
)
