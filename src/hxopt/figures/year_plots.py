"""Pictures of a built plant in the weather."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hxopt.case.weather_file import HOUR
from hxopt.figures.display import Display
from hxopt.figures.style import BLUE, GREEN, GREY, RED
from hxopt.orc.built import BuiltPlant
from hxopt.orc.operating import Point, operate_at
from hxopt.orc.year import in_weather
from hxopt.support.arrays import Array
from hxopt.units import kinds as k

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLDER, _WARMER, _POINTS = 20.0, 30.0, 21  # K from the design's air, in a case without weather


class Seasons(NamedTuple):
    """The plant through a range of the weather's temperature, with the hours a year at each point."""

    plant: BuiltPlant
    temperature: Array
    time: Array
    points: list[Point]

    @classmethod
    def of(cls, plant: BuiltPlant) -> "Seasons":
        spec = plant.cycle.loop.spec
        assert spec.sink
        design = spec.sink.inlet_temperature
        bands, time = (
            spec.weather.bands if spec.weather else (np.array([design - _COLDER, design + _WARMER]), np.zeros(2))
        )
        ends = [bands[0], bands[-1], *[design] * (not spec.sink.tower)]
        temperature = np.r_[bands, np.linspace(min(ends), max(ends), _POINTS)]
        order, time = np.argsort(temperature), np.pad(time, (0, _POINTS))
        return cls(plant, temperature[order], time[order], operate_at(plant, in_weather(spec, temperature[order])))

    def column(self, name: str) -> Array:
        """Zero where it cannot run."""
        return np.array([point.values.get(name, 0.0) for point in self.points])

    def axis(self, display: Display) -> str:
        sink = self.plant.cycle.loop.spec.sink
        return display.axis(
            "air temperature" if sink and (sink.is_air or sink.tower) else "sink temperature", k.TEMPERATURE
        )


def draw_power(axes: "Axes", seasons: Seasons, design_power: float, display: Display) -> None:
    spec, x = seasons.plant.cycle.loop.spec, display.number(k.TEMPERATURE, seasons.temperature)
    lines = (
        ("from the generator", seasons.column("turbine_power") * spec.generator_efficiency, GREY),
        ("net", seasons.column("net_electric_power"), BLUE),
        ("fans", seasons.column("fan_power"), GREEN),
    )
    for name, power, colour in lines:
        if power.any():
            axes.plot(x, display.number(k.ELECTRIC_POWER, power), color=colour, label=name)
    if spec.sink and not spec.sink.tower:
        place = (
            display.number(k.TEMPERATURE, spec.sink.inlet_temperature),
            display.number(k.ELECTRIC_POWER, design_power),
        )
        axes.plot(*place, "o", mfc="none", mec=RED, mew=2, label="design, with no margin")
    axes.set(xlabel=seasons.axis(display), ylabel=display.axis("electric power", k.ELECTRIC_POWER), ylim=(0, None))
    axes.yaxis.set_major_formatter("{x:,.12g}")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 0.14))


def draw_energy(axes: "Axes", seasons: Seasons, display: Display) -> None:
    """A bar for each temperature of the year, with its hours on top."""
    counted = seasons.time > 0
    x, time = display.number(k.TEMPERATURE, seasons.temperature[counted]), seasons.time[counted]
    energy = display.number(k.ENERGY, seasons.column("net_electric_power")[counted] * time)
    width = 0.75 * max(np.diff(x).min(), np.ptp(x) / 40) if np.ptp(x) else 1.0
    labels = [f"{hours / HOUR:.0f} h{'' if own else ', lost'}" for hours, own in zip(time, energy, strict=True)]
    axes.bar_label(axes.bar(x, energy, width, color=BLUE), labels, rotation=90 * (len(x) > 7), padding=3)
    axes.set(xlabel=seasons.axis(display), ylabel=display.axis("net energy", k.ENERGY))
    axes.yaxis.set_major_formatter("{x:,.12g}")
    axes.margins(y=0.2)
