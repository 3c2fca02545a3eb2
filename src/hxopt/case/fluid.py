"""The `fluid` key: a CoolProp name, own data, a mixture, a curve, an oil, or CoolProp completed with own data."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise, permutations
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from hxopt.case.curve import TENSION, Curve
from hxopt.case.fields import Number, Section, key, quote
from hxopt.case.fluid_names import (
    INCOMPRESSIBLE,
    ISO_GRADES,
    OIL,
    check_total,
    fluid_name,
    in_words,
    is_mixture,
    pure_name,
    shares_of,
)
from hxopt.support import caps
from hxopt.units import kinds
from hxopt.units.convert import parse

PROPERTIES = ("density", "specific_heat", "conductivity", "viscosity", "kinematic_viscosity")
_VAPOUR = ("vapour_density", "vapour_specific_heat", "vapour_conductivity", "vapour_viscosity")
_TWO_PHASE = ("saturation_temperature", "latent_heat", *_VAPOUR)
_VISCOSITIES = {"viscosity": kinds.VISCOSITY, "kinematic_viscosity": kinds.KINEMATIC_VISCOSITY}
# What mixes with liquid water. From all else, water separates as a liquid of its own.
_SOLUBLE = {"Methanol", "Ethanol", "Ammonia", "Acetone", "PropyleneGlycol", "Tetrahydrofuran", "HeavyWater"}
Column = tuple[float, ...] | None


def separate_water(shares: dict[str, float]) -> float:
    """The mole fraction of water, if that condenses apart from the rest."""
    return 0.0 if _SOLUBLE & shares.keys() else shares.get("Water", 0.0)


def _read_mixture(table: Any) -> tuple[tuple[str, float], ...]:
    if not isinstance(table, Mapping) or not table:
        raise ValueError("must be a table such as { N2 = 0.79, O2 = 0.21 }")
    shares: dict[str, float] = {}
    for name, value in table.items():
        try:
            gas, share = pure_name(str(name)), parse(value, kinds.RATIO)
            if share < 0:
                raise ValueError("is negative")
        except ValueError as error:
            raise ValueError(f".{name} = {quote(value)} {error}") from None
        shares[gas] = shares.get(gas, 0) + share
    check_total(sum(shares.values()))
    return tuple((gas, share) for gas, share in shares.items() if share > 0)


def _is_in_units_of(column: Any, kind: kinds.Kind) -> bool:
    try:
        return bool([parse(value, kind) for value in (column if isinstance(column, list | tuple) else [column])])
    except ValueError:
        return False


def _mixture_label(shares: tuple[tuple[str, float], ...]) -> str:
    if len(shares) == 1:
        return shares[0][0]
    total, largest = sum(share for _, share in shares), sorted(shares, key=lambda part: -part[1])
    named = ", ".join(f"{100 * share / total:.4g} % {name}" for name, share in largest[:2])
    return f"mixture ({named}{f' and {len(shares) - 2} more' * (len(shares) > 2)}, by mole)"


class Fluid(Section):
    alternatives = (("viscosity", "kinematic_viscosity"), ("coolprop", "mole_fractions", "iso_vg", "curve"))

    coolprop: Annotated[
        str | None,
        key(kinds.TEXT, "a CoolProp fluid; own viscosity and conductivity take the place of CoolProp's"),
        AfterValidator(lambda name: name and fluid_name(name)),
    ] = None
    mole_fractions: Annotated[tuple[tuple[str, float], ...] | None, BeforeValidator(_read_mixture)] = None
    curve: Curve | None = None
    iso_vg: Annotated[int | None, key(kinds.COUNT, "a mineral oil's viscosity grade", choices=tuple(ISO_GRADES))] = None
    api_gravity: Annotated[float | None, key(kinds.RATIO, "of an oil, in °API", least=0, most=100)] = None
    relative_humidity: Annotated[float | None, key(kinds.SHARE, "of air, at the inlet", least=0, most=1)] = None
    name: Annotated[str | None, key(kinds.TEXT, "what documents call the fluid")] = None
    note: Annotated[str | None, key(kinds.TEXT, "about the data; every result repeats it as a warning")] = None
    phase: Annotated[str | None, key(kinds.TEXT, "of own data; liquid unless given", choices=("liquid", "gas"))] = None
    temperature: Annotated[Column, key(kinds.TEMPERATURE, "where the listed values hold", many=True)] = None
    density: Annotated[Column, key(kinds.DENSITY, "of a gas: at the case's inlet pressure", many=True)] = None
    specific_heat: Annotated[Column, key(kinds.SPECIFIC_HEAT, "at constant pressure", many=True)] = None
    conductivity: Annotated[Column, key(kinds.CONDUCTIVITY, "thermal conductivity", many=True)] = None
    viscosity: Annotated[Column, key(kinds.VISCOSITY, "dynamic viscosity", many=True)] = None
    kinematic_viscosity: Annotated[Column, key(kinds.KINEMATIC_VISCOSITY, "in place of viscosity", many=True)] = None
    saturation_temperature: Annotated[
        Number, key(kinds.TEMPERATURE, "at the case's inlet pressure; the keys above are then the liquid's", most=3000)
    ] = None
    latent_heat: Annotated[Number, key(kinds.ENTHALPY, "at that temperature")] = None
    boiling_range: Annotated[
        Number,
        key(kinds.DIFFERENCE, "of a mixture: dew point less bubble point; it weakens boiling", least=0, most=300),
    ] = None
    vapour_density: Annotated[Number, key(kinds.DENSITY, "of the saturated vapour")] = None
    vapour_specific_heat: Annotated[Number, key(kinds.SPECIFIC_HEAT, "of the vapour")] = None
    vapour_conductivity: Annotated[Number, key(kinds.CONDUCTIVITY, "of the vapour")] = None
    vapour_viscosity: Annotated[Number, key(kinds.VISCOSITY, "of the vapour")] = None
    critical_pressure: Annotated[Number, key(kinds.PRESSURE, "own data need it to boil")] = None
    surface_tension: Annotated[Number, key(TENSION, "own data need it to boil", most=5)] = None

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        """A name that spells out a mixture or an oil's grade becomes that key, and a viscosity goes by its unit."""
        for typed, meant in permutations(_VISCOSITIES):
            if meant not in data and _is_in_units_of(data.get(typed), _VISCOSITIES[meant]):
                data[meant] = data.pop(typed)
        if isinstance(name := data.get("coolprop"), str) and not data.keys() & {"mole_fractions", "iso_vg"}:
            with suppress(ValueError):  # reported under its key
                name = fluid_name(name)
                if name.startswith(OIL):
                    data |= {"coolprop": None, "iso_vg": int(name.removeprefix(OIL))}
                elif len(shares := shares_of(name)) > 1:
                    totals = {gas: sum(x for other, x in shares if other == gas) for gas, _ in shares}
                    data |= {"coolprop": None, "mole_fractions": totals}
        return data

    def problems(self) -> list[str]:
        own = {name: getattr(self, name) for name in PROPERTIES if getattr(self, name)}
        rows = self.temperature or ()
        found = [
            f".{name} has {len(column)} values for {len(rows)} temperatures"
            for name, column in own.items()
            if len(column) not in (1, len(rows))
        ]
        if len(set(rows)) < len(rows):
            found.append(".temperature lists one temperature twice")
        if len(rows) > caps.TABLE_ROWS:
            found.append(f".temperature has more rows than the limit of {caps.TABLE_ROWS}")
        if self.relative_humidity is not None and self.coolprop != "Air":
            found.append('.relative_humidity is only for "Air"; give any other wet gas by its mole_fractions')
        if self.curve:
            taken = ("curve", "name", "note", "critical_pressure", "surface_tension")
            others = [name for name, value in self if value is not None and name not in taken]
            return [f".{name} does not go with a curve; leave it out" for name in others]
        if self.coolprop or self.mole_fractions:
            keys = (
                "density",
                "specific_heat",
                "phase",
                "api_gravity",
                *_TWO_PHASE[:4],
                "critical_pressure",
                "boiling_range",
            )
            computed = [name for name in keys if getattr(self, name) is not None]
            return found + [f".{name} comes from CoolProp for this fluid; leave it out" for name in computed]
        found += self._two_phase_problems()
        if self.is_oil:
            return found + self._oil_problems()
        known = {*own, *(["viscosity"] if self.kinematic_viscosity else [])}
        if missing := [name for name in PROPERTIES[:4] if name not in known]:
            found.append(f"lacks {', '.join(missing)}; give own data in full, or a CoolProp name")
        return found

    def _two_phase_problems(self) -> list[str]:
        if not any(
            getattr(self, name) for name in (*_TWO_PHASE, "critical_pressure", "surface_tension", "boiling_range")
        ):
            return []
        if missing := [name for name in _TWO_PHASE if not getattr(self, name)]:
            return [f"lacks {', '.join(missing)}, which own data need to change phase"]
        if self.phase or self.is_oil:
            return ["has two phases, so it takes no phase and is no oil; density and the like are the liquid's"]
        if self.density and (self.vapour_density or 0) >= min(self.density):
            return [".vapour_density must be below the density, which is the liquid's"]
        return []

    def _oil_problems(self) -> list[str]:
        if self.phase == "gas":
            return ['.phase is "gas", but an oil is a liquid']
        if self.iso_vg:
            own = ".kinematic_viscosity comes from the grade; for your own, give api_gravity in its place"
            return [own] if self.kinematic_viscosity else []
        name = "viscosity" if self.viscosity else "kinematic_viscosity"
        points = sorted(zip(self.temperature or (), getattr(self, name) or (), strict=False))
        if len(points) < 2:
            return ["needs viscosity or kinematic_viscosity at two temperatures or more, beside api_gravity"]
        if any(cold[1] <= hot[1] for cold, hot in pairwise(points)):
            return [f".{name} must fall as the temperature rises"]
        density = min(self.density or [141.5e3 / (131.5 + (self.api_gravity or 0))])  # near enough, in kg/m³
        too_thin = points[-1][1] < 0.21e-6 * (density if self.viscosity else 1)
        return [f".{name} is below about 0.21 mm²/s, where ASTM D341 ends"] * too_thin

    def of_phase(self, phase: int) -> "Fluid":
        """With the liquid's own viscosity and conductivity (0), or with the vapour's (1). A wet gas's are the gas's."""
        own = {
            "viscosity": self.vapour_viscosity,
            "conductivity": self.vapour_conductivity,
            "kinematic_viscosity": None,
        }
        if self.is_wet_gas and not (self.vapour_viscosity or self.vapour_conductivity):
            return self if phase else self.model_copy(update=dict.fromkeys(own))
        return self.model_copy(update={name: x and (x,) for name, x in own.items()}) if phase else self

    @property
    def is_wet_gas(self) -> bool:
        """Whether it is a mixture whose water condenses by itself."""
        return len(shares := dict(self.mole_fractions or ())) > 1 and separate_water(shares) > 0

    @property
    def has_two_phases(self) -> bool:
        if self.coolprop:
            return not self.coolprop.startswith(INCOMPRESSIBLE) and not self.relative_humidity
        return bool(self.mole_fractions or self.curve or self.saturation_temperature)

    @property
    def seems_aqueous(self) -> bool:
        """Own data of a liquid that conducts and holds heat as only water and its solutions do."""
        least = ((self.conductivity, 0.4), (self.specific_heat, 2500), (self.density, 900))
        return all(values and min(values) >= figure for values, figure in least)

    @property
    def is_oil(self) -> bool:
        return self.iso_vg is not None or self.api_gravity is not None

    @property
    def is_mixture(self) -> bool:
        return len(self.mole_fractions or ()) > 1 or is_mixture(self.coolprop or "")

    @property
    def has_transport(self) -> bool:
        return bool((self.viscosity or self.kinematic_viscosity) and self.conductivity)

    def __str__(self) -> str:
        return self.label

    @property
    def label(self) -> str:
        if self.name:
            return self.name
        if self.relative_humidity:
            return f"Air at {100 * self.relative_humidity:.3g} % relative humidity"
        if self.coolprop:
            return in_words(self.coolprop)
        if self.mole_fractions:
            return _mixture_label(self.mole_fractions)
        if self.curve:
            return "mixture (own curve)"
        if self.is_oil:
            return f"{OIL}{self.iso_vg} (typical oil)" if self.iso_vg else f"{self.api_gravity:g} °API (typical oil)"
        return f"{self.phase or ('fluid' if self.saturation_temperature else 'liquid')} (own data)"
