"""`[cycle.weather]`: the temperatures of a plant's year, and the hours of each."""

from numbers import Real
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import ValidationInfo, model_validator

from hxopt.case.fields import Number, Section, fold_keys, key
from hxopt.case.weather_file import HOUR, LEAP_YEAR, YEAR, Readings, read_weather_file
from hxopt.support.arrays import Array
from hxopt.units import kinds as k

_BINS = 12
_LONGEST_LIST = 24  # that is rated as it stands


def _binned(temperature: Array, time: Array) -> tuple[Array, Array]:
    """In bands of equal width, each at its mean temperature. Empty bands are left out."""
    band = np.digitize(temperature, np.linspace(temperature.min(), temperature.max(), _BINS + 1)[1:-1])
    times, sums = np.bincount(band, time), np.bincount(band, time * temperature)
    return sums[times > 0] / times[times > 0], times[times > 0]


def _as_keys(found: Readings) -> dict[str, Any]:
    """So that a stored case needs no file."""
    temperature, time = _binned(found.temperature, found.time)
    return {
        "temperature": [f"{x - k.ZERO_CELSIUS:.3f} degC" for x in temperature],
        "hours": [f"{x / HOUR:.3f} h" for x in time],
        "altitude": None if found.altitude is None else f"{found.altitude:g} m",
        "note": " ".join(found.notes) or None,
    }


class Weather(Section):
    temperature: Annotated[
        tuple[float, ...], key(k.TEMPERATURE, "of the air; of the sink, if that is water with no tower", many=True)
    ]
    hours: Annotated[tuple[float, ...], key(k.TIME, "that the plant runs at each, in a year", least=0, many=True)]
    file: Annotated[str | None, key(k.TEXT, "an EPW file or a table, in place of the two lists")] = None
    unit: Annotated[str | None, key(k.TEXT, "of a table's temperatures, if its header has none")] = None
    relative_humidity: Annotated[float, key(k.SHARE, "of the air, for a cooling tower", most=1)] = 0.6
    altitude: Annotated[Number, key(k.HEIGHT, "of the station, as an EPW file gives it", least=-500)] = None
    note: Annotated[str | None, key(k.TEXT, "what the file lacked; shown as a warning")] = None

    @model_validator(mode="before")
    @classmethod
    def _with_file(cls, data: Any, info: ValidationInfo) -> Any:
        if not isinstance(data, dict) or not isinstance(name := fold_keys(data).get("file"), str | Path):
            return data
        table = fold_keys(data)
        path = Path((info.context or {}).get("folder", ".")) / str(name).replace("\\", "/")
        found = read_weather_file(path, str(table.get("unit", "")))
        if "temperature" in table:
            found.notes.append(f"{path.name} takes the place of the temperatures that the case lists.")
        return table | _as_keys(found) | {"file": None, "unit": None}

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        if "hours" in data:
            listed = data["hours"] if isinstance(data["hours"], list | tuple | np.ndarray) else [data["hours"]]
            data["hours"] = [f"{x} h" if isinstance(x, Real) else x for x in listed]
        return data

    def problems(self) -> list[str]:
        if len(self.hours) != len(self.temperature):
            return [f".hours has {len(self.hours)} entries, and temperature {len(self.temperature)}; give one for each"]
        if not 0 < (total := sum(self.hours)) < LEAP_YEAR + HOUR / 2:
            return [f".hours add up to {total / HOUR:g}; a year has {YEAR / HOUR:g}, and at least one must count"]
        return []

    @property
    def bands(self) -> tuple[Array, Array]:
        """The temperatures that are rated, from the coldest, and the seconds of each."""
        temperature, time = np.array([x for x in sorted(zip(self.temperature, self.hours, strict=True)) if x[1]]).T
        return (temperature, time) if len(time) <= _LONGEST_LIST else _binned(temperature, time)

    @property
    def remarks(self) -> list[str]:
        """What the user should know before trusting a year's energy."""
        found, hours = [self.note] if self.note else [], sum(self.hours) / HOUR
        if hours < YEAR / HOUR - 0.5:
            found.append(
                f"The weather covers only part of a year, {hours:.0f} of {YEAR / HOUR:.0f} hours. "
                "annual_energy counts just those hours."
            )
        return found
