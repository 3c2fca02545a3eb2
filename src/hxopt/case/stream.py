"""A stream: its fluid, its flow and state, and what it demands of the side that it lands on."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainValidator, ValidationInfo

from hxopt.case.curve_file import read_curve_file
from hxopt.case.fields import Number, Section, flag, fold_keys, key
from hxopt.case.fluid import Fluid
from hxopt.case.fluid_names import fluid_name
from hxopt.case.limits import Limit, velocity_limit
from hxopt.case.property_file import read_property_file
from hxopt.case.saturation import moistened, saturated, saturation_pressure, saturation_temperature
from hxopt.quantities import SIDES
from hxopt.units import kinds as k
from hxopt.units.convert import parse

FLOWS = ("mass_flow", "volume_flow", "normal_volume_flow")
OUTLETS = ("outlet_temperature", "outlet_quality", "superheat", "subcooling")
PRESSURES = ("inlet_pressure", "outlet_pressure", "evaporating_temperature", "condensing_temperature")
_OF_TWO_PHASES = ("inlet_quality", *OUTLETS[1:], *PRESSURES[2:])
_WIDE = 10.0  # K, of a boiling range
NORMAL_VOLUME = re.compile(r"(?<![A-Za-z])Nm(?=[3³^])", re.IGNORECASE)


def flow_share(value: Any) -> float | None:
    """A flow that is typed in per cent."""
    with suppress(ValueError):
        if isinstance(value, str) and re.search(r"%|per ?cent", value, re.IGNORECASE):
            return parse(value, k.SHARE)
    return None


def read_fluid(value: Any, info: ValidationInfo) -> Any:
    if isinstance(value, str):
        return {"coolprop": fluid_name(value)}
    if not isinstance(value, Mapping):
        return value
    table = fold_keys(value)

    def path_of(name: str) -> Path:
        return Path((info.context or {}).get("folder", ".")) / str(table.pop(name)).replace("\\", "/")

    if "file" in table:
        columns, notes = read_property_file(path := path_of("file"))
        if twice := sorted(columns.keys() & table.keys()):
            raise ValueError(f"gives {', '.join(twice)} both here and in {path}")
        table |= columns
    elif isinstance(table.get("curve"), str | Path):
        table["curve"], notes = read_curve_file(path_of("curve"))
    else:
        return value
    if notes:
        table["note"] = "; ".join(map(str, filter(None, [table.get("note"), *notes])))
    return table


class Stream(Section):
    alternatives = (FLOWS, OUTLETS, PRESSURES)

    name: Annotated[str | None, key(k.TEXT, "what documents call the stream")] = None
    fluid: Annotated[Fluid | None, BeforeValidator(read_fluid)] = None
    mass_flow: Annotated[Number, key(k.MASS_FLOW, "may be left out when the heat balance gives it", most=1e6)] = None
    volume_flow: Annotated[Number, key(k.VOLUME_FLOW, "at the inlet; Nm3/h is understood too", most=1e6)] = None
    normal_volume_flow: Annotated[Number, key(k.VOLUME_FLOW, "of a gas, at 0 °C and 1.01325 bar", most=1e6)] = None
    inlet_temperature: Annotated[Number, key(k.TEMPERATURE, "inlet temperature", least=2, most=3000)] = None
    inlet_pressure: Annotated[Number, key(k.PRESSURE, "absolute, or barg, psig", least=10, most=1e9)] = None
    outlet_pressure: Annotated[Number, key(k.PRESSURE, "in place of the inlet's", least=10, most=1e9)] = None
    evaporating_temperature: Annotated[
        Number, key(k.TEMPERATURE, "the dew point at the outlet, in place of a pressure", least=2, most=3000)
    ] = None
    condensing_temperature: Annotated[
        Number, key(k.TEMPERATURE, "the dew point at the inlet, in place of a pressure", least=2, most=3000)
    ] = None
    inlet_quality: Annotated[
        Number, key(k.SHARE, "the vapour's share of the mass; with the inlet pressure or temperature", least=0, most=1)
    ] = None
    relative_humidity: Annotated[Number, key(k.SHARE, "of air, at the inlet", least=0, most=1)] = None
    outlet_temperature: Annotated[Number, key(k.TEMPERATURE, "a target", least=2, most=3000)] = None
    outlet_quality: Annotated[Number, key(k.SHARE, "a target, at the outlet's own pressure", least=0, most=1)] = None
    superheat: Annotated[
        Number, key(k.DIFFERENCE, "a target: above the dew point at the outlet's own pressure", least=0, most=1000)
    ] = None
    subcooling: Annotated[
        Number, key(k.DIFFERENCE, "a target: below the bubble point at the outlet's own pressure", least=0, most=1000)
    ] = None
    phase_change: Annotated[bool, flag("may boil or condense; a quality implies it")] = False
    fouling: Annotated[float, key(k.RESISTANCE, "on this stream's own surface", least=0, most=1)] = 0.0
    pour_point: Annotated[Number, key(k.TEMPERATURE, "at which it congeals or freezes, where its data do not say")] = (
        None
    )
    film_coefficient: Annotated[Number, key(k.COEFFICIENT, "overrides the correlation")] = None
    isothermal: Annotated[bool, flag("condenses or boils at its inlet temperature")] = False
    design_pressure: Annotated[Number, key(k.PRESSURE, "absolute, or barg, psig", most=1e9)] = None
    design_temperature: Annotated[Number, key(k.TEMPERATURE, "25 K above the hottest unless given")] = None
    side: Annotated[
        str | None, key(k.TEXT, "where a hot or cold stream may go; either unless given", choices=(*SIDES, "either"))
    ] = None
    allowed_pressure_drop: Annotated[Number, key(k.DROP, "a limit, nozzles included")] = None
    tube_velocity: Annotated[Limit | None, PlainValidator(velocity_limit)] = None
    shell_velocity: Annotated[Limit | None, PlainValidator(velocity_limit)] = None
    cleaning: Annotated[
        str | None, key(k.TEXT, "of its side; chemical unless given", choices=("chemical", "mechanical"))
    ] = None
    material: Annotated[str | None, key(k.TEXT, "of the parts that it wets")] = None

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        for name in FLOWS:
            if flow_share(data.get(name)) is not None:
                raise ValueError(
                    f'.{name} = "{data[name]}" is a share, which a flow cannot be: give it with its unit. '
                    "Only an operating point may give a share, of a flow that the base states"
                )
            if isinstance(data.get(name), str) and NORMAL_VOLUME.search(data[name]):
                data["normal_volume_flow"] = NORMAL_VOLUME.sub("m", data.pop(name))
        return data

    def problems(self) -> list[str]:
        state = ["inlet_temperature", *["inlet_pressure"] * (not self.has_pressure)] * (self.inlet_quality is None)
        needed = [*state[:1], "film_coefficient"] if self.isothermal else ["fluid", *state]
        found = [f".{name} is missing" for name in needed if getattr(self, name) is None] + self._phase_problems()
        if self.relative_humidity is not None and self.fluid:
            if self.fluid.coolprop != "Air":
                found.append('.relative_humidity is only for fluid = "Air"')
            elif self.fluid.relative_humidity is not None:
                found.append(".relative_humidity is given in the fluid too; keep one")
        if self.isothermal and self.outlet_temperature not in (None, self.inlet_temperature):
            found.append(".outlet_temperature differs from the inlet's, but the stream is isothermal")
        return found

    def _phase_problems(self) -> list[str]:
        fluid = self.fluid
        if not self.changes_phase:
            two_phase = fluid and fluid.saturation_temperature and not self.isothermal
            return [".fluid has a saturation_temperature, so the stream needs phase_change = true"] * bool(two_phase)
        if self.isothermal:
            return [".isothermal takes the place of phase_change and of the qualities; keep one or the other"]
        if not fluid:
            return []
        if self.is_humid:
            keys = [name for name in ("inlet_quality", *PRESSURES[2:]) if getattr(self, name) is not None]
            return [f".{name} does not go with relative_humidity; give a temperature and a pressure" for name in keys]
        if not fluid.has_two_phases:
            return [
                f".fluid, {self.label}, has data for one phase only. To boil or condense, take one of CoolProp's pure "
                "fluids, a mixture, a curve, or own data with a saturation_temperature"
            ]
        for name in ("evaporating_temperature", "condensing_temperature"):
            if (dew := getattr(self, name)) and fluid.saturation_temperature:
                return [f".{name} needs one of CoolProp's fluids; own data hold at one pressure, so give that"]
            if dew and (cause := saturated(fluid, "pressure", dew, 1.0).why_not):
                return [f".{name} cannot be: {cause}"]
        if self.inlet_quality is None:
            return []
        if bool(self.inlet_temperature) == self.has_pressure:
            return [".inlet_quality goes with either the inlet_pressure or the inlet_temperature; give one of them"]
        if fluid.saturation_temperature and not self.has_pressure:
            return [".inlet_pressure is missing: own data need it, in place of the inlet_temperature"]
        if self.inlet_temperature:
            cause = saturated(fluid, "pressure", self.inlet_temperature, self.inlet_quality).why_not
        else:
            cause = saturated(fluid, "temperature", self.pressure or 0.0, self.inlet_quality).why_not
        return [f".inlet_quality cannot be: {cause}"] * bool(cause)

    @property
    def changes_phase(self) -> bool:
        implied = any(getattr(self, name) is not None for name in _OF_TWO_PHASES)
        return self.phase_change or implied or bool(self.fluid and self.fluid.curve)

    @property
    def has_pressure(self) -> bool:
        return any(getattr(self, name) for name in PRESSURES)

    @property
    def holds_outlet_pressure(self) -> bool:
        return bool(self.outlet_pressure or self.evaporating_temperature) and not self.isothermal

    @property
    def pressure(self) -> float | None:
        """At the inlet, or at the outlet if that is the one stated."""
        dew = self.evaporating_temperature or self.condensing_temperature
        return (
            saturation_pressure(self.fluid, dew, 1.0)
            if dew and self.fluid
            else self.inlet_pressure or self.outlet_pressure
        )

    @property
    def is_humid(self) -> bool:
        return bool(self.fluid and (self.relative_humidity or self.fluid.relative_humidity))

    def two_phase_range(self) -> tuple[float, float]:
        """The bubble and dew points at the stated pressure. NaN for one that it does not have."""
        fluid, pressure = self.fluid, self.pressure
        if fluid and not pressure and self.inlet_temperature and self.inlet_quality is not None:
            pressure = saturation_pressure(fluid, self.inlet_temperature, self.inlet_quality)
        if fluid and pressure and self.inlet_temperature and self.is_humid:
            humid = fluid.model_copy(update={"relative_humidity": self.relative_humidity or fluid.relative_humidity})
            fluid = moistened(humid, pressure, self.inlet_temperature)
        if not (fluid and pressure and fluid.has_two_phases):
            return math.nan, math.nan
        return saturation_temperature(fluid, pressure, 0.0), saturation_temperature(fluid, pressure, 1.0)

    def passes_saturation(self, other_inlet: float) -> bool:
        """Whether it has two phases between its two temperatures.

        A gas with no bubble point and no stated outlet does, if the other stream is cold enough to wet the wall.
        """
        if not (self.fluid and self.inlet_temperature):
            return False
        if not (self.outlet_temperature or self.fluid.is_mixture or self.is_humid):
            return False
        bubble, dew = self.two_phase_range()
        if not self.outlet_temperature:
            return other_inlet < dew and other_inlet < self.inlet_temperature and not bubble > other_inlet
        coldest, hottest = sorted([self.inlet_temperature, self.outlet_temperature])
        return coldest < dew and not bubble >= hottest

    @property
    def is_wide_mixture(self) -> bool:
        """Whether it changes phase over a wide range, or with inert gas. Its phases must then stay together."""
        if not (self.changes_phase and (fluid := self.fluid) and (fluid.is_mixture or fluid.curve or self.is_humid)):
            return False
        bubble, dew = self.two_phase_range()
        return (dew > 0 or bool(fluid.curve)) and not dew - bubble <= _WIDE

    @property
    def entering_temperature(self) -> float:
        """As given, or from the quality."""
        if self.inlet_temperature:
            return self.inlet_temperature
        assert self.fluid and self.pressure and self.inlet_quality is not None
        return saturation_temperature(self.fluid, self.pressure, self.inlet_quality)

    @property
    def has_outlet(self) -> bool:
        return any(getattr(self, name) is not None for name in OUTLETS)

    @property
    def has_flow(self) -> bool:
        return self.isothermal or any(getattr(self, name) for name in FLOWS)

    @property
    def label(self) -> str:
        if not (fluid := self.fluid):
            return self.name or "isothermal stream"
        if self.relative_humidity:
            fluid = fluid.model_copy(update={"relative_humidity": self.relative_humidity})
        described = (fluid.coolprop or fluid.mole_fractions or fluid.name) and fluid.label != self.name
        return f"{self.name} ({fluid.label})" if self.name and described else self.name or fluid.label

    @property
    def is_halocarbon(self) -> bool:
        return bool(self.fluid and re.match(r"R\d", self.fluid.coolprop or ""))

    @property
    def is_watery(self) -> bool:
        """Water, or one of CoolProp's solutions in it."""
        return self.is_water or bool(self.fluid and re.fullmatch(r"INCOMP::.*(\[.*\]|%)", self.fluid.coolprop or ""))

    @property
    def is_water(self) -> bool:
        """Fresh or from the sea; steam too."""
        return bool(self.fluid and re.fullmatch(r"(INCOMP::)?(Water|NBS|MITSW.*)", self.fluid.coolprop or ""))
