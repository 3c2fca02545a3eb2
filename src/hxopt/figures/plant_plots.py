"""Pictures of a plant search: the front, and the pick's cycle."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from hxopt.figures.concept_plots import draw_cycle
from hxopt.figures.display import Display
from hxopt.figures.front_plot import GROUP_COLOURS
from hxopt.figures.style import BLUE, GREEN, GREY, IN_A_RUN, RED, picture
from hxopt.orc.services import PlantCycle
from hxopt.results.plant_front import PlantFront
from hxopt.units import kinds as k

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_front(axes: "Axes", run: PlantFront, display: Display, name: str = "investment") -> None:
    """A figure of each plant against its net power or its year's energy, in the colour of its fluid."""
    gain = run.case.optimise.maximise[0]
    x, y = (display.number(run.kind_of(column), run.front[column]) for column in (gain, name))
    axes.plot(x, y, color=GREY, lw=0.8)
    for fluid, colour in zip(dict.fromkeys(run.front["fluid"]), GROUP_COLOURS * 9, strict=False):
        axes.plot(x[own := run.front["fluid"] == fluid], y[own], "o", color=colour, label=fluid)
    for number, place in enumerate(zip(x, y, strict=True)):
        axes.annotate(str(number), place, xytext=(-4, 7), textcoords="offset points", ha="right", color=GREY)
    axes.plot(x[run.pick_index], y[run.pick_index], "o", ms=14, mfc="none", mec=RED, mew=2, label="pick")
    axes.set(xlabel=display.axis(gain, run.kind_of(gain)), ylabel=display.axis(name, run.kind_of(name)))
    axes.yaxis.set_major_formatter("{x:,.12g}")
    axes.xaxis.set_major_formatter("{x:,.12g}")
    axes.locator_params(axis="x", nbins=6)
    axes.margins(0.08)
    axes.legend(labelspacing=0.8)


def price_of(run: PlantFront) -> str:
    """The column that divides a plant's cost by what it gives."""
    return "electricity_cost" if run.case.cycle.weather else "specific_investment"


def plot_plant_front(run: PlantFront, path: Path, system: str) -> None:
    with picture(path, 12, 4.8, run.case.title or "Plants", way_round=IN_A_RUN) as figure:
        for axes, name in zip(figure.subplots(1, 2), ("investment", price_of(run)), strict=True):
            draw_front(axes, run, Display(system, run.case.costs.currency), name)


def draw_entropy(axes: "Axes", cycle: PlantCycle, display: Display) -> None:
    draw_cycle(axes, cycle.loop.dome(), cycle.loop.path(), cycle.loop.fluid.label, display)


def draw_duty(axes: "Axes", cycle: PlantCycle, display: Display) -> None:
    """The heaters end to end, and under them the condenser. A recuperator comes first, before both."""
    first = cycle.recuperator.duty if cycle.recuperator else 0.0
    starts = {"preheater": first, "evaporator": first + cycle.preheater.duty, "condenser": first}
    supplies = {
        "condenser": (GREEN, "sink"),
        "recuperator": (GREY, "exhaust, in the recuperator"),
        "preheater": (RED, "source"),
    }
    for name, curve, *_ in cycle.services:
        heat = display.number(k.POWER, curve.heat + starts.get(name, 0.0))
        fluid, supply = display.number(k.TEMPERATURE, curve.working), display.number(k.TEMPERATURE, curve.supply)
        colour, stream = supplies.get(name, (RED, None))
        axes.plot(heat, supply, "--", color=colour, label=stream)
        axes.plot(heat, fluid, color=BLUE, label=cycle.loop.fluid.label if name == "condenser" else None)
        axes.fill_between(heat, fluid, supply, color=colour, alpha=0.16 if name == "evaporator" else 0.07, lw=0)
        middle = (heat[0] + heat[-1]) / 2
        place = middle, np.interp(middle, heat, fluid)
        if name != "recuperator":  # too short for its name
            axes.annotate(name, place, xytext=(6, 4 if name == "condenser" else -13), textcoords="offset points")
    axes.set(xlabel=display.axis("duty", k.POWER), ylabel=display.axis("temperature", k.TEMPERATURE))
    axes.xaxis.set_major_formatter("{x:,.12g}")
    axes.locator_params(axis="x", nbins=5)
    axes.legend(loc="upper left")
