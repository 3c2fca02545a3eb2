"""Each design's material, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hxopt.arrays import Array, given_or
from hxopt.case.material import Material


@dataclass(frozen=True)
class Metal:
    choices: Sequence[Material]
    code: Array  # each design's index into `choices`
    given_strength: Array
    given_cold_strength: Array

    def of(self, name: str) -> Array:
        return np.array([getattr(material, name) for material in self.choices])[self.code]

    def strength(self, temperature: Array) -> Array:
        """Past a material's data, its last value."""
        values = np.empty(len(self.code))
        for code in np.flatnonzero(np.bincount(self.code)).tolist():
            material, rows = self.choices[code], self.code == code
            values[rows] = np.interp(temperature[rows], material.temperature, material.strength)
        return given_or(self.given_strength, values)

    def cold_strength(self) -> Array:
        cold = np.array([material.strength[0] for material in self.choices])[self.code]
        return given_or(self.given_cold_strength, np.fmax(cold, self.given_strength))
