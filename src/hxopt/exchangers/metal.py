"""Each design's material, as arrays."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hxopt.case.material import STEELS, Material
from hxopt.support.arrays import Array, given_or

_CODE_SAFETY = 1.5  # the factor on the proof strength that an allowable stress goes with


def _interpolated(material: Material, values: tuple[float, ...] | None, temperature: Array) -> Array:
    """Past a material's data, its last value. No values stand for 1."""
    if values and len(values) > 1:
        return np.interp(temperature, material.temperature, values)
    return np.full(len(temperature), values[0] if values else 1.0)


@dataclass(frozen=True)
class Metal:
    choices: Mapping[str, Material]
    code: Array  # each design's index into `choices`
    given_strength: Array
    given_cold_strength: Array

    def _each(self, figure: Callable[[Material], float]) -> Array:
        return np.array([figure(material) for material in self.choices.values()])[self.code]

    @property
    def is_steel(self) -> Array:
        return np.array([name in STEELS for name in self.choices])[self.code]

    @property
    def density(self) -> Array:
        return self._each(lambda material: material.density)

    @property
    def price(self) -> Array:
        return self._each(lambda material: material.price)

    @property
    def minimum_wall(self) -> Array:
        return self._each(lambda material: material.minimum_wall)

    @property
    def lowest_temperature(self) -> Array:
        return self._each(lambda material: material.lowest_temperature or np.nan)

    @property
    def highest_fin(self) -> Array:
        return self._each(lambda material: material.highest_fin)

    @property
    def expansion(self) -> Array:
        return self._each(lambda material: material.expansion)

    @property
    def ferrous(self) -> Array:
        return self._each(lambda material: material.ferrous)

    def _at(self, temperature: Array, figure: Callable[[Material, Array], Array]) -> Array:
        values = np.empty(len(self.code))
        for code in np.flatnonzero(np.bincount(self.code)).tolist():
            rows = self.code == code
            values[rows] = figure(list(self.choices.values())[code], temperature[rows])
        return values

    def conductivity(self, temperatures: Array) -> Array:
        """A row for each design."""
        rows = [x.conductivity * _interpolated(x, x.relative_conductivity, temperatures) for x in self.choices.values()]
        return np.array(rows)[self.code]

    def modulus(self, temperature: Array) -> Array:
        return self._at(temperature, lambda x, own: x.modulus * _interpolated(x, x.relative_modulus, own))

    def proof_strength(self, temperature: Array) -> Array:
        return given_or(self.given_strength, self._at(temperature, lambda x, own: _interpolated(x, x.strength, own)))

    def strength(self, temperature: Array) -> Array:
        """What the safety factor divides: the proof strength, or less where the code allows less."""

        def usable(material: Material, own: Array) -> Array:
            allowed = _interpolated(material, material.allowable_stress or (np.inf,), own)
            return np.minimum(_interpolated(material, material.strength, own), _CODE_SAFETY * allowed)

        return given_or(self.given_strength, self._at(temperature, usable))

    def cold_strength(self) -> Array:
        cold = self._each(lambda material: material.strength[0])
        return given_or(self.given_cold_strength, np.fmax(cold, self.given_strength))


class Metals(NamedTuple):
    shell: Metal  # also of the baffles and the tube sheets
    tubes: Metal
    channels: Metal
