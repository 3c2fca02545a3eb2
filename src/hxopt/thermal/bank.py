"""What the shell-side methods take from the geometry and the flow: Bell-Delaware's areas and corrections.

Source: Taborek, Heat Exchanger Design Handbook, 3.3. Clearances are diametral.
"""

import numpy as np

from hxopt.arrays import Array, bridge
from hxopt.geometry.exchanger import Exchanger
from hxopt.geometry.layout import by_layout

LAMINAR = 90.0, 110.0  # the corrections step at Re 100, and are blended over this band


class Bank:
    """One array element per design. `_laminar` marks a factor's form below Re 100."""

    def __init__(self, unit: Exchanger, mass_flow: Array) -> None:
        Ds, do, p, Nt = unit.shell_diameter, unit.tube_diameter, unit.tube_pitch, unit.tube_count
        B, Nb, Bc = unit.baffle_spacing, unit.baffle_count, unit.baffle_cut
        Fw, angle, Xt, Xl = unit.window_share, unit.cut_angle, unit.transverse_pitch, unit.row_pitch
        Dctl, bypass = unit.bundle_diameter - do, Ds - unit.bundle_diameter

        gap = np.where(unit.layout == 90, p - do, np.minimum(Xt - do, 2 * (p - do)))
        self.crossflow_area = Sm = B * (bypass + Dctl * gap / Xt)
        self.window_area = Sw = unit.window_area
        self.crossflow_rows = Nc = Ds * (1 - 2 * Bc) / Xl
        Ncw = np.maximum(0, 0.8 * (Bc * Ds - (Ds - Dctl) / 2) / Xl)
        Ssb = Ds * unit.baffle_clearance * (np.pi - angle / 2) / 2
        Stb = np.pi * ((do + unit.tube_hole_clearance) ** 2 - do**2) * Nt * (1 - Fw) / 4
        Sb = B * (bypass + unit.inline_lanes * unit.pass_lane / 2)
        Dw = 4 * Sw / (np.pi * do * Nt * Fw + Ds * angle / 2)
        rs, rl = Ssb / np.maximum(Ssb + Stb, 1e-30), (Ssb + Stb) / Sm
        z = Sb / Sm * np.maximum(0, 1 - np.cbrt(2 * unit.sealing_strips / Nc))
        e = unit.end_spacing / B

        self.jc = 0.55 + 0.72 * (1 - 2 * Fw)
        self.jl = 0.44 * (1 - rs) + (1 - 0.44 * (1 - rs)) * np.exp(-2.2 * rl)
        self.jb, self.jb_laminar = np.exp(-1.25 * z), np.exp(-1.35 * z)
        self.js, self.js_laminar = ((Nb - 1 + 2 * e ** (1 - n)) / (Nb - 1 + 2 * e) for n in (0.6, 1 / 3))
        self.jr_creeping = np.clip((10 / ((Nb + 1) * (Nc + Ncw))) ** 0.18, 0.4, 1)
        self.correction = self.jc * self.jl * self.jb * self.js
        self.correction_laminar = self.jc * self.jl * self.jb_laminar * self.js_laminar
        self.rl = np.exp(-1.33 * (1 + rs) * rl ** (0.8 - 0.15 * (1 + rs)))
        self.rb, self.rb_laminar = np.exp(-3.7 * z), np.exp(-4.5 * z)

        self.tube_diameter, self.rows, self.per_pass = do, unit.row_count.astype(float), 1 / unit.tube_passes
        self.flux, self.window_flux = G, Gw = mass_flow / Sm, mass_flow / np.sqrt(Sm * Sw)
        self.reynolds_viscosity = G * do

        # Pressure drops times density: of one central or end compartment per unit of f/φ, and of one window.
        ideal, ends = 2 * Nc * G**2, 1 + Ncw / Nc
        self.central, self.central_laminar = ideal * self.rb * self.rl, ideal * self.rb_laminar * self.rl
        self.end, self.end_laminar = ideal * ends * self.rb * e**-1.8, ideal * ends * self.rb_laminar / e
        self.window, self.window_laminar = self.rl * (2 + 0.6 * Ncw) * Gw**2 / 2, self.rl * Gw**2
        self.window_viscous = self.rl * 26 * Gw * (Ncw / (p - do) + B / Dw**2)

        # Kern's equivalent diameter, of one pitch cell, and his flow area.
        cell = p**2 * by_layout(unit.layout, np.sqrt(3) / 2, 1, np.sqrt(3) / 2, 1)
        self.kern_diameter = 4 * (cell - np.pi * do**2 / 4) / (np.pi * do)
        self.kern_flux = mass_flow / (Ds * B * (p - do) / p)
        self.kern_path = Ds / self.kern_diameter


def by_regime(bank: Bank, name: str, reynolds: Array) -> Array:
    return bridge(reynolds, *LAMINAR, lambda: getattr(bank, f"{name}_laminar"), lambda: getattr(bank, name))


def jr(bank: Bank, reynolds: Array) -> Array:
    return bridge(reynolds, 20, 100, lambda: bank.jr_creeping, lambda: 1.0)
