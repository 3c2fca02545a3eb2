"""The pictures of an air cooler."""

from functools import partial
from pathlib import Path

import numpy as np

from hxopt.evaluation.rating import Rating
from hxopt.figures.air_cooler.design import against_duty
from hxopt.figures.air_cooler.drawing import write_drawing
from hxopt.figures.display import Display, counted
from hxopt.figures.pictures import Pictures
from hxopt.figures.style import BLUE, RED, picture
from hxopt.units import kinds


def _plot_rating(rating: Rating, path: Path, system: str) -> None:
    display, field = Display(system), rating.field
    temperature, degrees = display.axis("temperature", kinds.TEMPERATURE), partial(display.number, kinds.TEMPERATURE)
    with picture(path, 12, 5.5, rating.case.title or "Temperatures") as figure:
        axes = figure.subplot_mosaic([["duty", "Hot stream"], ["duty", "Air"]])
        heat, air, hot = against_duty(rating)
        axes["duty"].plot(display.number("duty", heat), degrees(hot), "--", color=RED, label="hot stream")
        axes["duty"].plot(display.number("duty", heat), degrees(air), color=BLUE, label="air")
        axes["duty"].set(xlabel=display.axis("duty"), ylabel=temperature, title="Against duty, end to end")
        axes["duty"].legend()
        along, rows = display.number(kinds.LENGTH, field.compartment_edges), np.arange(rating["rows"] + 1) + 0.5
        for name, values in (("Hot stream", field.tube_temperature), ("Air", field.shell_temperature)):
            mesh = axes[name].pcolormesh(along, rows, degrees(values[0]).T)
            for edge in np.flatnonzero(np.diff(field.row_pass)) + 1:
                axes[name].axhline(rows[edge], color="white", lw=0.8, ls="--")
            axes[name].set(title=name, ylabel="row, from the bottom", yticks=rows[1:] - 0.5)
            axes[name].grid(False)
            figure.colorbar(mesh, ax=axes[name], label=temperature, pad=0.01)
        axes["Air"].set_xlabel(display.axis("length from the inlet header", kinds.LENGTH))


PICTURES = Pictures(
    drawing=write_drawing,
    temperatures=_plot_rating,
    words={
        key: partial(counted, noun=noun)
        for key, noun in (("bays", "bay"), ("rows", "row"), ("tube_passes", "pass"), ("fans", "fan"))
    },
    swept=(
        "duty",
        "effectiveness",
        "fan_power",
        "budget_price",
        "lifetime_price",
        "tube_outlet_temperature",
        "air_outlet_temperature",
        "air_pressure_drop",
        "tube_pressure_drop",
        "tube_length",
        "bare_area",
        "tube_velocity",
    ),
)
