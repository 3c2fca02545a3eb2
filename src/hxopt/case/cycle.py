"""The case file of `hxopt cycle` and `hxopt plant`."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import PlainValidator, ValidationInfo

from hxopt.case.construction import MATERIALS, Construction
from hxopt.case.costs import PlantCosts
from hxopt.case.fields import Declared, Key, Number, Section, flag, fold, fold_keys, key, read_each
from hxopt.case.fluid import Fluid
from hxopt.case.fluid_names import fluid_name
from hxopt.case.limits import entries_of
from hxopt.case.material import bundled_materials, unknown_materials
from hxopt.case.schema import Document
from hxopt.case.search import Search, Variable, read_range
from hxopt.case.stream import read_fluid
from hxopt.case.weather import Weather
from hxopt.support import caps
from hxopt.support.errors import suggest
from hxopt.units import kinds as k


@lru_cache(maxsize=256)
def as_fluid(typed: str | Fluid) -> Fluid:
    return typed if isinstance(typed, Fluid) else Fluid.model_validate({"coolprop": typed})


def _fluid_key(meaning: str) -> Declared:
    """Any form of a stream's fluid. A name stays text, so that a search can choose among names."""

    def read(value: Any, info: ValidationInfo) -> str | Fluid:
        if isinstance(value, str):
            return fluid_name(value)
        fluid = Fluid.model_validate(read_fluid(value, info), context=info.context)
        return fluid.coolprop if fluid.coolprop and fluid == as_fluid(fluid.coolprop) else fluid

    return Declared(func=read, key=Key(k.TEXT, meaning))


def _why_it_drives_no_cycle(typed: str | Fluid) -> str:
    if (fluid := as_fluid(typed)).saturation_temperature:
        return "has own data, which hold at one pressure; a cycle needs a fluid or a blend that `hxopt fluids` lists"
    return "" if fluid.has_two_phases else f"has data for one phase only ({fluid.label}), and a working fluid must boil"


class Supply(Section):
    """A stream from outside the cycle: what the source and the sink share."""

    fluid: Annotated[str | Fluid, _fluid_key("any form of a stream's fluid, in one phase")]
    inlet_temperature: Annotated[float, key(k.TEMPERATURE, "as it reaches the plant", most=3000)]
    inlet_pressure: Annotated[Number, key(k.PRESSURE, "absolute, or barg, psig", least=10, most=1e9)] = None
    fouling: Annotated[float, key(k.RESISTANCE, "on this stream's own surface", least=0, most=1)] = 0.0
    cleaning: Annotated[
        str | None, key(k.TEXT, "of its side; chemical unless given", choices=("chemical", "mechanical"))
    ] = None
    material: Annotated[str | None, key(k.TEXT, "of the parts that it wets")] = None

    def problems(self) -> list[str]:
        boils = as_fluid(self.fluid).saturation_temperature
        return [".fluid has a saturation_temperature, but this stream must stay in one phase"] * bool(boils)


class Source(Supply):
    inlet_pressure: Annotated[float, key(k.PRESSURE, "absolute, or barg, psig", least=10, most=1e9)]
    mass_flow: Annotated[float, key(k.MASS_FLOW, "mass flow", most=1e6)]
    minimum_outlet_temperature: Annotated[
        float | None, key(k.TEMPERATURE, "the source is cooled no further, as scaling may demand")
    ] = None


class Sink(Supply):
    alternatives = (("altitude", "inlet_pressure"),)

    altitude: Annotated[Number, key(k.HEIGHT, "of air, in place of a pressure", least=-500, most=6000)] = None
    tower: Annotated[bool, flag("the water comes from a cooling tower, whose price and power count")] = False

    @property
    def is_air(self) -> bool:
        return as_fluid(self.fluid).coolprop == "Air"

    def problems(self) -> list[str]:
        if self.is_air:
            return [".tower is for water, and this sink is air"] * self.tower
        found = [".altitude is for air; give an inlet_pressure"] * (self.altitude is not None)
        return super().problems() + (found or [".inlet_pressure is missing"] * (not self.inlet_pressure))


class Cycle(Section):
    fluid: Annotated[
        str | Fluid, _fluid_key("the working fluid: a pure one or a blend, in any form of a stream's fluid")
    ]
    evaporating_pressure: Annotated[
        float | Literal["auto"], key(k.PRESSURE, 'or "best": the one with the most net power', auto=True)
    ]
    condensing_temperature: Annotated[
        float, key(k.TEMPERATURE, "saturation temperature in the condenser; a blend's bubble point")
    ]
    subcooling: Annotated[float, key(k.DIFFERENCE, "at the pump inlet", least=0, most=100)] = 2.0
    superheat: Annotated[float, key(k.DIFFERENCE, "at the turbine inlet", least=0, most=500)] = 5.0
    pinch: Annotated[float, key(k.DIFFERENCE, "closest approach along the heaters")] = 10.0
    condenser_pinch: Annotated[float, key(k.DIFFERENCE, "the same in a plant's condenser; sets the sink's flow")] = 5.0
    recuperator: Annotated[bool, flag("the turbine's exhaust warms the feed")] = False
    recuperator_pinch: Annotated[float, key(k.DIFFERENCE, "at its cold end")] = 10.0
    pump_efficiency: Annotated[float, key(k.SHARE, "isentropic", least=0.05, most=1)] = 0.7
    turbine_efficiency: Annotated[float, key(k.SHARE, "isentropic", least=0.05, most=1)] = 0.85
    generator_efficiency: Annotated[float, key(k.SHARE, "with its gear", least=0.05, most=1)] = 0.95
    motor_efficiency: Annotated[float, key(k.SHARE, "of the pumps' motors", least=0.05, most=1)] = 0.95
    generator_margin: Annotated[float, key(k.SHARE, "of its rating over the design's output", least=0, most=2)] = 0.1
    fouling: Annotated[float, key(k.RESISTANCE, "of the working fluid in a plant", least=0, most=1)] = 0.0
    source: Source
    sink: Sink | None = None
    weather: Weather | None = None

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        if fold(data.get("evaporating_pressure", "")) == "best":
            data["evaporating_pressure"] = "auto"
        return data

    def problems(self) -> list[str]:
        return [f".fluid {why}"] if (why := _why_it_drives_no_cycle(self.fluid)) else []

    @property
    def fluid_name(self) -> str:
        return self.fluid if isinstance(self.fluid, str) else self.fluid.coolprop or self.fluid.label

    @property
    def is_air_cooled(self) -> bool:
        return bool(self.sink and self.sink.is_air)

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """With a search's values. The case's own fluid keeps its own data."""
        own = {"fluid": self.fluid} if values.get("fluid") == self.fluid_name else {}
        return self.model_copy(update={**values, **own})


def _read_variable(name: str, value: Any) -> Variable:
    if name not in (keys := Cycle.declared()):
        raise ValueError(f"is no key of [cycle]{suggest(name, keys)}")
    if name == "recuperator":
        choices = entries_of(value, ("choices",), "{ choices = [false, true] }").get("choices")
        if not (choices and isinstance(choices, list | tuple) and all(isinstance(x, bool) for x in choices)):
            raise ValueError("needs choices = [false, true]")
        return Variable(choices=tuple(dict.fromkeys(choices)))
    variable = read_range(keys[name], value)
    if variable.standard:
        raise ValueError("has no catalogue; give a step or choices")
    if name == "fluid":
        names = tuple(dict.fromkeys(map(fluid_name, variable.choices or ())))
        if why := next(filter(None, map(_why_it_drives_no_cycle, names)), ""):
            raise ValueError(why)
        return Variable(choices=names)
    return variable


class PlantSearch(Search):
    """A plant's `[optimise]`."""

    minimise: ClassVar[tuple[str, ...]] = ("investment",)  # type: ignore[misc]
    population: Annotated[int, key(k.COUNT, "cycles in a generation", least=4, most=caps.POPULATION)] = 60
    generations: Annotated[int, key(k.COUNT, "in each search of the cycles", most=caps.GENERATIONS)] = 40
    plants: Annotated[int, key(k.COUNT, "designed in full along the front", most=200)] = 12
    variables: Annotated[dict[str, Variable], PlainValidator(lambda table: read_each(table, _read_variable))] = {}
    has_weather: bool = False

    @property  # type: ignore[misc]
    def maximise(self) -> tuple[str, ...]:  # type: ignore[override]
        return ("annual_energy" if self.has_weather else "net_power",)


class CycleCase(Document):
    cycle: Cycle
    construction: Construction
    costs: PlantCosts
    optimise: PlantSearch

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        data = {"construction": {}, "costs": {}, "optimise": {}} | data
        if isinstance(cycle := data.get("cycle"), Mapping) and isinstance(data["optimise"], Mapping):
            data["optimise"] = {**data["optimise"], "has_weather": fold_keys(cycle).get("weather") is not None}
        return data

    def problems(self) -> list[str]:
        known, supplies = list(bundled_materials()), {"source": self.cycle.source, "sink": self.cycle.sink}
        typed = {f"construction.{name}": getattr(self.construction, name) for name in MATERIALS}
        typed |= {f"cycle.{name}.material": stream.material for name, stream in supplies.items() if stream}
        return unknown_materials(typed.items(), known)
