"""Air across staggered rows of tubes with high fins, by item 86022 of ESDU.

Re is on the fins' root and the velocity in the narrowest gap.
"""

import numpy as np

from hxopt.support.arrays import Amount, Array, power

REYNOLDS = (5000.0, 50_000.0)  # of the pressure drop; the film holds from 2000 to 40 000


def film_shape(gap_over_height: Amount, pitch_ratio: Amount, rows: Amount) -> Array:
    """C = 0.242 (s/H)^0.297 (Pt/Pl)^−0.091 from 4 rows up; times 0.76, 0.84, 0.92 for 1 to 3 rows. ESDU, 1986.

    >>> print(f"{film_shape(0.2, 1.155, 4):.4f}")
    0.1481
    """
    return 0.242 * gap_over_height**0.297 * pitch_ratio**-0.091 * np.minimum(0.68 + 0.08 * rows, 1)


def nusselt(reynolds: Array, prandtl: Array, shape: Amount) -> Array:
    """Nu = C Re^0.658 Pr^⅓ on the finned area, for Re 2000 to 40 000. ESDU, 1986.

    >>> print(f"{nusselt(8000, 0.71, 0.1481):.1f}")
    48.9
    """
    return shape * power(reynolds, 0.658) * np.cbrt(prandtl)


def loss_shape(area_ratio: Amount, across: Amount, along: Amount) -> Amount:
    """C = 4.567 (A/A_bare)^0.504 (Pt/d)^−0.376 (Pl/d)^−0.546, for an area ratio of 5 to 23. ESDU, 1986.

    >>> print(f"{loss_shape(21, 2.5, 2.165):.2f}")
    9.85
    """
    return 4.567 * area_ratio**0.504 * across**-0.376 * along**-0.546


def velocity_heads(reynolds: Array, shape: Amount, rows: Amount, open_share: Amount) -> Array:
    """K = 1 + σ² + rows C Re^−0.242, for Re 5000 to 50 000, where σ is the face's `open_share`. ESDU, 1986.

    >>> print(f"{velocity_heads(8000, 9.85, 4, 0.5):.2f}")
    5.73
    """
    return 1 + open_share * open_share + rows * shape * power(reynolds, -0.242)


def efficiency(coefficient: Amount, conductance: Amount, root: Amount, height: Amount) -> Array:
    """η = tanh(x) / x, x = H (1 + 0.35 ln(1 + 2H/d)) √(2 h / (k t)), for η from 0.5 up. Schmidt, 1949.

    k t is the fin's `conductance`.

    >>> print(f"{efficiency(50, 0.082, 0.0254, 0.0159):.2f}")
    0.86
    """
    x = height * (1 + 0.35 * np.log1p(2 * height / root)) * np.sqrt(2 * coefficient / conductance)
    return np.tanh(x) / x


def usual_face_velocity(rows: Amount) -> Amount:
    """V = 3.66 m/s × 0.953^rows, for 3 to 8 rows: Blackwell's fit to the makers' tables. Brown, 1978.

    >>> print(f"{usual_face_velocity(4):.2f}")  # 595 ft/min
    3.02
    """
    return 3.66 * 0.953**rows


def fan_sound(tip_speed: Amount, shaft_power: Amount) -> Array:
    """L = 56 + 30 log(u / 5.08 m/s) + 10 log(P / hp) dB(A), for one usual fan with u up to 61 m/s. GPSA, 2012.

    >>> print(f"{fan_sound(52.95, 18717):.1f}")
    100.5
    """
    return 56 + 30 * np.log10(tip_speed / 5.08) + 10 * np.log10(shaft_power / 745.7)
