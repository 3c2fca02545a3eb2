"""Kinds of quantity, and their units in the three display systems."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Kind:
    """`money` in a unit stands for the case's currency."""

    name: str
    si: str = ""
    metric: str = ""
    us: str = ""

    def unit(self, system: str, currency: str = "money") -> str:
        return str(getattr(self, system)).replace("money", currency)

    def __reduce__(self) -> str:
        """Pickled by name, so that `kind is COUNT` holds in a worker too."""
        return next(name for name, kind in globals().items() if kind is self)


TEXT = Kind("text")
COUNT = Kind("whole number")
RATIO = Kind("ratio")
SHARE = Kind("share", "", "%", "%")
LENGTH = Kind("length", "m", "mm", "in")
PER_LENGTH = Kind("number to a length", "/m", "/m", "/in")
LONG = Kind("length", "m", "mm", "ft")
HEIGHT = Kind("length", "m", "m", "ft")
AREA = Kind("area", "m2", "m2", "ft2")
MASS = Kind("mass", "kg", "kg", "lb")
TIME = Kind("time", "s", "h", "h")
FREQUENCY = Kind("frequency", "Hz", "Hz", "Hz")
VELOCITY = Kind("velocity", "m/s", "m/s", "ft/s")
FEED = Kind("feed rate", "m/s", "m/min", "ft/min")
TEMPERATURE = Kind("temperature", "K", "°C", "°F")
DIFFERENCE = Kind("temperature difference", "K", "K", "°F")
PRESSURE = Kind("pressure", "Pa", "bar", "psia")
DROP = Kind("pressure difference", "Pa", "bar", "psi")
DRAUGHT = Kind("pressure difference", "Pa", "Pa", "inH2O")
STRESS = Kind("stress", "Pa", "MPa", "ksi")
MOMENTUM = Kind("momentum flux", "kg/(m s2)", "kg/(m s2)", "lb/(ft s2)")
POWER = Kind("power", "W", "kW", "Btu/h")
LARGE_DUTY = Kind("power", "W", "kW", "MMBtu/h")
SHAFT_POWER = Kind("power", "W", "kW", "hp")
ELECTRIC_POWER = Kind("power", "W", "kW", "kW")
ENERGY = Kind("energy", "J", "MWh", "MWh")
MASS_FLOW = Kind("mass flow", "kg/s", "kg/s", "lb/h")
VOLUME_FLOW = Kind("volume flow", "m3/s", "m3/h", "gpm")
DENSITY = Kind("density", "kg/m3", "kg/m3", "lb/ft3")
ENTHALPY = Kind("specific enthalpy", "J/kg", "kJ/kg", "Btu/lb")
SPECIFIC_HEAT = Kind("specific heat", "J/(kg K)", "J/(kg K)", "Btu/(lb °F)")
CONDUCTIVITY = Kind("conductivity", "W/(m K)", "W/(m K)", "Btu/(h ft °F)")
VISCOSITY = Kind("viscosity", "Pa s", "mPa s", "cP")
KINEMATIC_VISCOSITY = Kind("kinematic viscosity", "m2/s", "cSt", "cSt")
HEAT_FLUX = Kind("heat flux", "W/m2", "kW/m2", "Btu/(h ft2)")
COEFFICIENT = Kind("heat-transfer coefficient", "W/(m2 K)", "W/(m2 K)", "Btu/(h ft2 °F)")
RESISTANCE = Kind("thermal resistance", "m2 K/W", "m2 K/W", "h ft2 °F/Btu")
CONDUCTANCE = Kind("conductance", "W/K", "kW/K", "Btu/(h °F)")
MONEY = Kind("cost", "money", "money", "money")
MASS_PRICE = Kind("price per mass", "money/kg", "money/kg", "money/lb")
LENGTH_PRICE = Kind("price per length", "money/m", "money/m", "money/ft")
TIME_PRICE = Kind("price per hour", "money/s", "money/h", "money/h")
POWER_PRICE = Kind("price per power", "money/W", "money/kW", "money/kW")
ENERGY_PRICE = Kind("price per energy", "money/J", "money/kWh", "money/kWh")

INCH = 0.0254
ATMOSPHERE = 101325.0
ZERO_CELSIUS = 273.15
