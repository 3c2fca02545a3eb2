"""A built plant through the weather of a year."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from CoolProp.HumidAirProp import HAPropsSI

from hxopt.case.cycle import Cycle
from hxopt.case.weather_file import HOUR
from hxopt.exchangers.air_cooler.streams import pressure_at
from hxopt.orc.accounts import yearly_cost
from hxopt.orc.built import BuiltPlant
from hxopt.orc.operating import operate_at
from hxopt.orc.supply import SupplyTable, pressure_of
from hxopt.support.errors import CaseError, Notice
from hxopt.units import kinds as k
from hxopt.units.convert import celsius

_TOWER_APPROACH = 5.0  # K, of its water to the air's wet bulb
_COLDEST_TOWER = k.ZERO_CELSIUS + 8  # its fans stop before it ices
_OTHER_HEIGHT = 0.03  # of the air's pressure


class Year(NamedTuple):
    figures: dict[str, float]
    warnings: list[Notice]


def in_weather(spec: Cycle, temperatures: Iterable[float]) -> list[Cycle]:
    """The cycle with its sink as it is at each of these temperatures of the weather."""
    sink, humidity = spec.sink, spec.weather.relative_humidity if spec.weather else 0.6
    assert sink

    def from_tower(air: float) -> float:
        return max(HAPropsSI("B", "T", air, "P", k.ATMOSPHERE, "R", humidity) + _TOWER_APPROACH, _COLDEST_TOWER)

    inlets = [from_tower(x) if sink.tower else float(x) for x in temperatures]
    return [spec.with_values({"sink": sink.model_copy(update={"inlet_temperature": x})}) for x in inlets]


def sink_temperatures(spec: Cycle) -> list[float]:
    """Through its year; none without weather."""
    return [x.sink.inlet_temperature for x in in_weather(spec, spec.weather.bands[0]) if x.sink] if spec.weather else []


def check_weather(spec: Cycle) -> None:
    if not (spec.weather and spec.sink) or spec.sink.is_air:
        return
    if spec.sink.tower:
        if max(spec.weather.temperature) > k.ZERO_CELSIUS + 70:
            raise CaseError("cycle.weather.temperature is that of the air at the tower, and must be below 70 °C")
        return
    advice = "With no tower, it is the sink's own; for the air's, set cycle.sink.tower = true"
    if spec.weather.altitude is not None:
        raise CaseError(f"cycle.weather has the air's temperature from an EPW file. {advice}")
    for own in in_weather(spec, spec.weather.bands[0][[0, -1]]):
        assert own.sink
        try:
            SupplyTable(own.sink, spec.source.inlet_temperature, "sink")
        except CaseError as error:
            raise CaseError(f"cycle.weather.temperature cannot be: {error}. {advice}") from None


def weather_warnings(spec: Cycle) -> list[Notice]:
    if not (weather := spec.weather):
        return []
    remarks, height = weather.remarks, weather.altitude
    if (
        spec.sink
        and spec.sink.is_air
        and height
        and abs(float(pressure_at(height)) / pressure_of(spec.sink) - 1) > _OTHER_HEIGHT
    ):
        remarks.append(
            f"The weather is from {height:.0f} m above the sea, and the air is not; give cycle.sink.altitude."
        )
    return [Notice("weather", remark) for remark in remarks]


def year_of(plant: BuiltPlant, spec: Cycle, investment: float) -> Year:
    """With the source and the weather of `spec`. Hours in which the plant cannot run give nothing."""
    assert spec.weather
    temperatures, times = spec.weather.bands
    points = operate_at(plant, in_weather(spec, temperatures))
    energy, lost, held = 0.0, defaultdict(list), defaultdict(list)
    for point, band in zip(points, zip(temperatures.tolist(), times.tolist(), strict=True), strict=True):
        if point.reason:
            lost[point.reason].append(band)
        else:
            energy += point.values["net_electric_power"] * band[1]
        for notice in point.warnings:
            held[notice].append(band)

    def when(bands: list[tuple[float, float]]) -> str:
        span = " to ".join(
            dict.fromkeys(celsius(round(bands[end][0] - k.ZERO_CELSIUS, 1) + k.ZERO_CELSIUS) for end in (0, -1))
        )
        return f"For {sum(time for _, time in bands) / HOUR:.0f} h a year, at {span}"

    warnings = [Notice("lost_hours", f"{when(x)}, the plant cannot run: {reason}.") for reason, x in lost.items()]
    warnings += [Notice(x.code, f"{when(bands)}, {x.message[0].lower()}{x.message[1:]}") for x, bands in held.items()]
    figures = {
        "annual_energy": energy,
        "electricity_cost": yearly_cost(investment, plant.costs) / energy if energy else float("nan"),
        "lost_hours": sum(time for bands in lost.values() for _, time in bands) + 0.0,
    }
    return Year(figures, warnings)
