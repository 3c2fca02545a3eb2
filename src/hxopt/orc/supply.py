"""The streams from outside a cycle: its source and its sink."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

import numpy as np

from hxopt.case.cycle import Supply, as_fluid
from hxopt.case.fluid import Fluid
from hxopt.exchangers.air_cooler.streams import pressure_at
from hxopt.fluids.library import Library
from hxopt.fluids.limits import phase_text, pressure_to_stay_liquid
from hxopt.fluids.table import DENSITY, ROUNDING, TEMPERATURE
from hxopt.support.arrays import Array
from hxopt.support.errors import CaseError
from hxopt.units.convert import celsius, show
from hxopt.units.kinds import PRESSURE


@contextmanager
def about(key: str) -> Iterator[None]:
    """Names the key in a refusal of its fluid."""
    try:
        yield
    except CaseError as error:
        raise CaseError(f"{key}: {error}") from None


@lru_cache(maxsize=64)
def _with_any_transport(fluid: Fluid) -> Fluid:
    """A cycle needs no viscosity and no conductivity, so it takes the fluids for which CoolProp has none."""
    return fluid.model_copy(update={"viscosity": (1e-3,), "kinematic_viscosity": None, "conductivity": (1.0,)})


def pressure_of(stream: Supply) -> float:
    return stream.inlet_pressure or float(pressure_at(getattr(stream, "altitude", None) or 0.0))


class SupplyTable:
    """From the stream's inlet towards a temperature. Only its enthalpy and density count here."""

    def __init__(self, stream: Supply, towards: float, name: str) -> None:
        self.fluid = as_fluid(stream.fluid)
        fluid, label, library = _with_any_transport(self.fluid), self.fluid.label, Library()
        pressure, inlet = pressure_of(stream), stream.inlet_temperature
        typed = f"cycle.{name}.inlet_temperature = {celsius(inlet)}"
        with about(f"cycle.{name}.fluid"):
            envelope = library.envelope(fluid, pressure)
            in_range = envelope.lowest - ROUNDING <= inlet <= envelope.highest + ROUNDING
            boils = envelope.bubble[-1] <= inlet < envelope.liquid_below
            if in_range and not boils:
                self.table = library.table(fluid, pressure, inlet, towards)
        if not in_range:
            end = (
                f"begins at {celsius(envelope.lowest)}"
                if inlet < envelope.lowest
                else f"ends at {celsius(envelope.highest)}"
            )
            raise CaseError(f"{typed} is outside the range of {label}, which {end}")
        if boils:
            raise CaseError(
                f"{typed} would boil {label} at {show(pressure, PRESSURE)}; {pressure_to_stay_liquid(fluid, inlet)}"
            )
        if not self.table.liquid and inlet <= self.table.saturation[-1]:
            raise CaseError(f"{typed} is not a single phase: {phase_text(label, self.table)}")
        self._inlet = self.table.enthalpy(np.array([inlet]))

    def gain(self, temperature: Array | float) -> Array:
        """Of specific enthalpy, from the inlet to a temperature."""
        return self.table.enthalpy(np.atleast_1d(temperature)) - self._inlet

    def temperature(self, gain: Array) -> Array:
        return self.table.at(TEMPERATURE, self._inlet + gain)

    def density(self, temperature: float) -> float:
        return self.table.at_temperature(DENSITY, np.array([temperature])).item()
