"""Girth flanges and covers from their gasket and bolt loads."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hxopt.support.arrays import Array, Record
from hxopt.units.kinds import INCH

_GASKET_FACTOR, _SEATING_STRESS, _BOLT_STRESS = 2.75, 25.5e6, 172e6  # a soft sheet or corrugated gasket; B7 studs
_ROOT_AREA, _CLOSEST, _WIDEST = 0.54, 2.3, 6.0  # of a bolt, and between two, in its diameters
_RING_PRESSURE, _RING_WALL = 2e6, 0.016  # up to which a welded ring may be taken as loose
# A hub is √(B g0) long, and grows to twice the wall. Appendix 2's factor f is then 1, and these are its F and V.
HUB_TAPER, HUB_F, HUB_V = 2.0, 0.740, 0.153
SPLIT_RING = 0.6  # of a floating head, in flange thicknesses
_BOLTS = {
    "metric": np.array([16, 20, 24, 27, 30, 33, 36, 42, 48, 56, 64, 72, 80, 90, 100]) / 1e3,
    "us": np.array([5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 22, 24, 28, 32]) * INCH / 8,
}


@dataclass(frozen=True)
class Joint(Record):
    """A pair of flanges. Thicknesses have no allowance."""

    thickness: Array
    outside: Array
    hub_length: Array  # 0 for a ring
    bolts: Array
    bolt_diameter: Array
    gasket: Array  # the diameter at which it bears
    gasket_moment: Array  # of the bolts about that

    def cover(self, load: Array, stress: Array) -> Array:
        """A flat cover bolted to it, by ASME VIII-1's UG-34. `load` is the pressure over `stress`."""
        return self.gasket * np.sqrt(0.3 * load + 1.9 * self.gasket_moment / (stress * self.gasket**3))


class Girth(NamedTuple):
    """The cylinder that a flange is welded to, and what the flange must bear. Symbols are those of appendix 2."""

    bore: Array
    wall: Array
    corrosion: Array
    pressure: Array
    stress: Array  # allowable
    modulus: Array

    @property
    def outside(self) -> Array:
        return self.bore + 2 * self.wall


def _bolting(girth: Girth, least_bolt: float, sizes: str, hub: bool) -> tuple[Joint, Array]:
    """A joint that is only as thick as TEMA's widest bolt spacing, 2 d + 6 t / (m + 0.5), asks; and its moment."""
    outside, pressure = girth.outside, girth.pressure
    width = np.where(outside < 0.6, 0.010, 0.013)
    bearing = np.minimum(width / 2, 0.5 * np.sqrt(INCH * width / 2))
    gasket = outside + 2 * width - 2 * bearing
    inside, back = (girth.bore + 2 * girth.corrosion, HUB_TAPER * girth.wall) if hub else (outside, 0.0)
    end_force, on_bore = np.pi / 4 * gasket**2 * pressure, np.pi / 4 * inside**2 * pressure
    sealing = 2 * np.pi * bearing * gasket * _GASKET_FACTOR * pressure
    force = np.maximum(end_force + sealing, np.pi * bearing * gasket * _SEATING_STRESS)

    # The smallest bolts that find room side by side. Their nuts must clear the hub.
    stock = _BOLTS.get(sizes, _BOLTS["metric"])
    needed = np.maximum(force / _BOLT_STRESS * _CLOSEST / (_ROOT_AREA * np.pi * (gasket + 0.05)), least_bolt)
    bolt = np.fmax(stock[np.minimum(np.searchsorted(stock, needed), len(stock) - 1)], needed)
    circle = np.maximum(outside + 2 * width, girth.bore + 2 * back) + 2.5 * bolt
    each = _ROOT_AREA * bolt**2 * _BOLT_STRESS
    bolts = 4 * np.ceil(np.maximum(force / each, np.pi * circle / (_WIDEST * bolt)) / 4)
    circle = np.maximum(circle, bolts * _CLOSEST * bolt / np.pi)

    to_gasket, to_bore = (circle - gasket) / 2, (circle - inside) / 2
    to_wall = to_bore - hub * (back - girth.corrosion) / 2
    working = on_bore * to_wall + (end_force - on_bore) * (to_bore + to_gasket) / 2 + sealing * to_gasket
    tightening = (force + bolts * each) / 2 * to_gasket
    least = (np.pi * circle / bolts - 2 * bolt) * (_GASKET_FACTOR + 0.5) / 6
    joint = Joint(least, circle + 2.2 * bolt, np.zeros(len(bolt)), bolts, bolt, gasket, tightening)
    return joint, np.maximum(working, tightening)


def _y(k: Array) -> Array:
    return (0.66845 + 5.7169 * k**2 * np.log10(k) / (k**2 - 1)) / (k - 1)


def _ring(girth: Girth, k: Array, moment: Array) -> Array:
    """The thickness that keeps the stress, and the rigidity J = 109.4 Mo / (E t³ 0.2 ln K) at 1."""
    strong = np.sqrt(_y(k) * moment / (girth.stress * girth.outside))
    return np.maximum(strong, np.cbrt(109.4 * moment / (girth.modulus * 0.2 * np.log(k))))


def _with_hub(girth: Girth, joint: Joint, moment: Array) -> Joint:
    """The thinnest that keeps the five limits on stress, and the rigidity J = 52.14 V Mo / (L E g0² 0.3 h0) at 1."""
    b, g0 = girth.bore + 2 * girth.corrosion, np.maximum(girth.wall - girth.corrosion, 1e-4)
    k, h0, load = joint.outside / b, np.sqrt(b * g0), moment / (b * girth.stress)
    common = (k**2 * (1 + 8.55246 * np.log10(k)) - 1) / (k - 1)
    over_t, u, y, z = (1.0472 + 1.9448 * k**2) / common, common / (1.36136 * (k**2 - 1)), _y(k), (k**2 + 1) / (k**2 - 1)
    e, d = HUB_F / h0, u / HUB_V * h0 * g0**2
    rigid, bending = 52.14 * HUB_V * moment / (girth.modulus * g0**2 * 0.3 * h0), load / (HUB_TAPER * g0) ** 2

    def holds(t: Array) -> Array:
        stiffness, flat = (t * e + 1) * over_t + t * t * t / d, load / (t * t)
        hub, radial = bending / stiffness, (1.33 * t * e + 1) * flat / stiffness
        ring = np.maximum(radial, y * flat - z * radial)
        return (hub <= 1.5) & (ring <= 1) & (hub + ring <= 2) & (rigid <= stiffness) & (t >= joint.thickness)

    thickness = 4 * np.maximum(_ring(girth, k, moment), joint.thickness)
    for factor in 0.25 ** (0.5 ** np.arange(10)):  # bisection, to 0.3 %
        thickness = np.where(holds(thinner := factor * thickness), thinner, thickness)
    return replace(joint, thickness=thickness, hub_length=np.maximum(h0, 3 * (HUB_TAPER - 1) * girth.wall))


def hub_volume(bore: Array, wall: Array, length: Array) -> Array:
    mean = (1 + HUB_TAPER) / 2 * wall
    return np.pi * (bore + mean) * mean * length


def bolted_joint(girth: Girth, least_bolt: float, sizes: str) -> Joint:
    """By ASME VIII-1, appendix 2: a ring where that is allowed and lighter, or else a welding neck with a hub."""
    ring, moment = _bolting(girth, least_bolt, sizes, hub=False)
    ring = replace(ring, thickness=np.maximum(_ring(girth, ring.outside / girth.outside, moment), ring.thickness))
    joint = _with_hub(girth, *_bolting(girth, least_bolt, sizes, hub=True))

    def volume(x: Joint) -> Array:
        return np.pi / 4 * (x.outside**2 - girth.bore**2) * x.thickness + hub_volume(
            girth.bore, girth.wall, x.hub_length
        )

    allowed = (girth.pressure <= _RING_PRESSURE) & (girth.wall <= _RING_WALL)
    plain = np.flatnonzero(allowed & (volume(ring) <= volume(joint)))
    joint.put(plain, ring, plain)
    return joint
