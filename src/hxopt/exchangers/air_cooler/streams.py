"""The two streams of an air cooler's case: `[air]`, and a `[hot_stream]` that may congeal."""

from typing import Annotated, Any, ClassVar

from hxopt.case.fields import Key, Number, key
from hxopt.case.saturation import saturation_temperature
from hxopt.case.schema import OperatingPoint
from hxopt.case.stream import Stream
from hxopt.support.arrays import Amount
from hxopt.support.errors import suggest
from hxopt.units import kinds as k
from hxopt.units.convert import celsius

_KEYS = ("inlet_temperature", "altitude", "inlet_pressure", "lowest_temperature", "fouling", "film_coefficient")


def pressure_at(altitude: Amount) -> Amount:
    """In the standard atmosphere of ISO 2533.

    >>> round(pressure_at(1000))
    89875
    """
    return k.ATMOSPHERE * (1 - 2.25577e-5 * altitude) ** 5.25588


class Air(Stream):
    alternatives: ClassVar[Any] = (("altitude", "inlet_pressure"),)

    altitude: Annotated[Number, key(k.HEIGHT, "above the sea, in place of a pressure", least=-500, most=6000)] = None
    lowest_temperature: Annotated[
        Number, key(k.TEMPERATURE, "of the site, for freezing and the fans' motors", least=180, most=400)
    ] = None

    @classmethod
    def declared(cls) -> dict[str, Key]:
        return {name: x for name, x in super().declared().items() if name in _KEYS}

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        if data.pop("fluid", "Air") not in ("Air", "air", {"coolprop": "Air"}):
            raise ValueError(".fluid is always dry air; leave it out")
        for name in sorted(data.keys() - set(_KEYS)):
            hint = "; the geometry's face_velocity sets the air's flow" * (name.endswith("_flow") or "outlet" in name)
            raise ValueError(f".{name} is not a key of [air]{hint or suggest(name, _KEYS)}")
        return data | {"fluid": "Air"}

    @property
    def has_pressure(self) -> bool:
        return True

    @property
    def has_flow(self) -> bool:
        return True

    @property
    def pressure(self) -> float:
        return self.inlet_pressure or float(pressure_at(self.altitude or 0.0))


class AirPoint(OperatingPoint):
    shell_side: Air


def _target_temperature(hot: Stream) -> tuple[str, float]:
    """The key that states the outlet, and the temperature that it means; infinite if there is none."""
    if hot.outlet_temperature and not hot.isothermal:
        return "outlet_temperature", hot.outlet_temperature
    if (hot.outlet_quality, hot.subcooling) == (None, None) or not hot.fluid:
        return "", float("inf")
    quality, pressure = hot.outlet_quality or 0.0, hot.pressure
    saturated = saturation_temperature(hot.fluid, pressure, quality) if pressure else hot.entering_temperature
    return "outlet_quality" if hot.subcooling is None else "subcooling", saturated - (hot.subcooling or 0.0)


def too_warm(point: OperatingPoint) -> list[str]:
    """Why this air cannot cool this stream."""
    air, hot = point.shell_side.entering_temperature, point.tube_side
    start = f"air.inlet_temperature = {celsius(air)} is too warm: "
    if hot.entering_temperature <= air:
        return [f"{start}the hot_stream enters at {celsius(hot.entering_temperature)}, and must be the hotter"]
    name, target = _target_temperature(hot)
    advice = "raise that target" if name == "outlet_temperature" else "raise the stream's pressure"
    return [
        f"{start}hot_stream.{name} asks for {celsius(target)}, and air cools nothing below its own temperature; "
        f"{advice} until the outlet is some 10 K above the air, and cool the rest with water"
    ] * (target <= air)
