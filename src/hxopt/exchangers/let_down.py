"""How cold a liquefied gas gets when its pressure is let down."""

import math

from hxopt.case.saturation import saturation_pressure, saturation_temperature
from hxopt.case.stream import Stream
from hxopt.fluids.own_phases import moved
from hxopt.units.kinds import ATMOSPHERE

_DRY_ICE = 194.7  # K; carbon dioxide has no liquid at the atmosphere
_DENSE = 50e5  # Pa, from which carbon dioxide can snow as it is let down
_NEAR_CRITICAL = 1.15  # times the critical temperature, up to which a dense gas expands to two phases


def let_down_temperature(stream: Stream) -> float:
    """At the atmosphere's pressure; NaN for a stream that holds no liquid, and would make none."""
    fluid, pressure = stream.fluid, stream.pressure or 0.0
    if not (fluid and fluid.has_two_phases) or stream.isothermal:
        return math.nan
    bubble, dew = stream.two_phase_range()
    coldest = min(stream.entering_temperature, stream.outlet_temperature or math.inf)
    liquefied = bubble > 0 and (stream.changes_phase or coldest < bubble)
    if stream.is_wide_mixture:  # what a gas drops is heavier than the whole, and boils far less cold
        liquefied &= coldest < (bubble + dew) / 2 or stream.outlet_quality == 0 or stream.subcooling is not None
    if math.isnan(bubble) and not fluid.is_mixture:
        liquefied = saturation_pressure(fluid, coldest / _NEAR_CRITICAL, 0.0) < pressure
    if fluid.coolprop == "CarbonDioxide" and (liquefied or pressure > _DENSE):
        return _DRY_ICE
    return saturation_temperature(moved(fluid, pressure, ATMOSPHERE), ATMOSPHERE, 0.0) if liquefied else math.nan
