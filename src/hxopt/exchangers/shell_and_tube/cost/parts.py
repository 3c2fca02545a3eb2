"""The metal and the shop work in each part of one shell, after T. Kralj (Karlovac University of Applied Sciences)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hxopt.cost.work import Work
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.mechanical.flanges import hub_volume
from hxopt.exchangers.shell_and_tube.mechanical.thickness import CLOSURE_LENGTH, CLOSURE_WALL, PressureParts
from hxopt.exchangers.standards import LARGEST_PIPE
from hxopt.support.arrays import Amount, Array


@dataclass(frozen=True)
class Stock:
    whole: bool  # pay for every plate, pipe and tube started, or else for what is used plus scrap
    scrap: Array
    plate_length: Array
    plate_width: Array
    pipe_length: Array
    tube_length: Array


def _pieces(length: Array, stock: Array) -> Array:
    return np.ceil(length / stock - 1e-9)


def ring(bore: Array, thickness: Amount) -> Array:
    return np.pi * (bore + thickness) * thickness


def disc(diameter: Array) -> Array:
    return np.pi / 4 * diameter**2


def ends(unit: Exchanger) -> Array:
    """How many tube sheets and channels a shell has."""
    return np.where(unit.u_tube, 1.0, 2.0)


def shell(unit: Exchanger, thickness: Array, pipe: Array, stock: Stock) -> Work:
    bore, length = unit.body_diameter, unit.shell_length
    girth, finished = np.pi * bore, ring(bore, thickness) * length
    courses = _pieces(length, np.where(pipe, stock.pipe_length, stock.plate_length))
    plates = np.where(pipe, 0, _pieces(girth, stock.plate_width))
    each = np.where(
        pipe, ring(bore, thickness) * stock.pipe_length, plates * stock.plate_length * stock.plate_width * thickness
    )
    return Work(
        metal=courses * each if stock.whole else finished * (1 + stock.scrap),
        finished=finished,
        weld=(courses - 1) * girth + plates * length,
        chamfer=2 * (courses - 1) * girth,
        cut=girth + np.where(pipe, 0, length),
        roll=girth * courses * plates,
    )


def tube_sheet(unit: Exchanger, thickness: Array) -> Work:
    bore, girth = unit.shell_diameter, np.pi * unit.shell_diameter
    finished = (disc(bore) - unit.tube_count * disc(unit.tube_diameter)) * thickness
    return Work(
        bore**2 * thickness, finished, weld=2 * girth, chamfer=2 * girth, cut=girth, drill=thickness * unit.tube_count
    )


def baffle(unit: Exchanger, thickness: Array) -> Work:
    bore, angle, holes = unit.shell_diameter, unit.cut_angle, unit.tube_count * (1 - unit.windows.share)
    edge = bore * (np.pi - angle / 2 + np.sin(angle / 2) + unit.streams - 1 + 2 * (unit.shell_passes - 1))
    face = disc(bore) - unit.cut_area - holes * disc(unit.tube_diameter)
    return Work(bore**2 * thickness, face * thickness, chamfer=2 * edge, cut=edge, drill=thickness * holes)


def baffles(unit: Exchanger, built: PressureParts) -> Work:
    """With the support plates between them, and the long baffle; an insulated one is two plates with a gap."""
    bore, thickness, length = unit.shell_diameter, built.baffle_thickness, unit.tube_length
    work = baffle(unit, thickness) * unit.baffle_count
    if unit.supports.any():  # cut off at both windows
        angle, holes = unit.cut_angle, unit.tube_count
        edge = bore * (np.pi - angle + 2 * np.sin(angle / 2))
        face = disc(bore) - 2 * unit.cut_area - holes * disc(unit.tube_diameter)
        bought = 2 * unit.windows.outer_tip * bore * thickness
        plate = Work(bought, face * thickness, chamfer=2 * edge, cut=edge, drill=thickness * holes)
        work += plate * (unit.supports * (unit.baffle_count - 1) + 2 * unit.end_supports)
    if (unit.shell_passes > 1).any():
        volume = bore * length * built.long_baffle_thickness
        plate = Work(volume, volume, weld=2 * length + bore, chamfer=2 * length, cut=length + bore)
        work += plate * ((unit.shell_passes - 1) * np.where(unit.conducting, 1, 2))
    return work


def tubes(unit: Exchanger, overall_length: Array, stock: Stock) -> Work:
    section, girths = unit.tube.metal_section * unit.tube_count, np.pi * unit.tube_diameter * unit.tube_count
    finished, sheets = section * (overall_length + unit.bend_length), ends(unit)
    if not stock.whole:
        return Work(
            tube_metal=finished * (1 + stock.scrap),
            tube_finished=finished,
            weld=sheets * girths,
            cut=girths * sheets / 2,
        )
    length = unit.tube_length + unit.bend_length
    pieces = _pieces(length, stock.tube_length)
    return Work(
        tube_metal=section * pieces * stock.tube_length,
        tube_finished=finished,
        weld=(pieces - 1 + sheets) * girths,
        chamfer=2 * (pieces - 1) * girths,
        cut=girths * (pieces * stock.tube_length - length > 1e-6),
    )


def flange(bore: Array, wall: Amount, rim: Array, thickness: Array, bolts: Array) -> Work:
    inner = bore + 2 * wall
    volume, girth = (disc(inner + rim) - disc(inner)) * thickness, np.pi * bore
    return Work(
        volume, volume, weld=2 * girth, chamfer=2 * girth, cut=np.pi * (2 * inner + rim), drill=thickness * bolts
    )


def hub(bore: Array, built: PressureParts) -> Work:
    volume = hub_volume(bore, built.hub_wall, built.hub_length)
    return Work(volume, volume)


def channel(bore: Array, length: Array, thickness: Array, stock: Stock) -> Work:
    pipe, finished = bore <= LARGEST_PIPE, ring(bore, thickness) * length
    plates = np.where(pipe, 0, _pieces(np.pi * bore, stock.plate_width))
    whole = np.where(pipe, finished, length * plates * stock.plate_width * thickness)
    metal = whole if stock.whole else finished * (1 + stock.scrap)
    return Work(metal, finished, cut=np.where(pipe, 0, length), roll=np.pi * bore * plates)


def cover(diameter: Array, thickness: Array, bolts: Amount) -> Work:
    volume = disc(diameter) * thickness
    return Work(volume, volume, cut=np.pi * diameter, drill=thickness * bolts)


def _closure_rim(bore: Array, built: PressureParts) -> Work:
    """The forged end of a welded channel: it holds the cover and its ring, and the ring's groove weakens it."""
    volume, girth = (
        ring(bore, CLOSURE_WALL * built.channel_thickness) * CLOSURE_LENGTH * built.cover_thickness,
        np.pi * bore,
    )
    return Work(volume, volume, weld=4 * girth, chamfer=8 * girth, cut=4 * girth).of_channel_metal()


class Parts(NamedTuple):
    shell: Work
    tube_sheets: Work
    baffles: Work
    tubes: Work
    flanges: Work
    channels: Work
    covers: Work


def main_parts(unit: Exchanger, built: PressureParts, stock: Stock) -> Parts:
    """The seven parts. A U-tube unit has one tube sheet, one channel and a plate welded over its far end."""
    bore, rim, bolts, count = unit.shell_diameter, built.flange_rim, built.bolts, ends(unit)
    partitions = (unit.tube_passes - 1) * built.channel_length * bore * built.channel_thickness
    body = unit.body_diameter
    closure = cover(body + 2 * built.shell_thickness, built.closure_thickness, 0.0) + Work(weld=np.pi * body)
    girth = flange(bore, built.shell_thickness, rim, built.flange_thickness, bolts) + hub(bore, built)
    channels = channel(bore, built.channel_length, built.channel_thickness, stock) * count + Work(
        partitions, partitions
    )
    bolted = ~(built.bonnet | built.welded)
    lid = cover(bore + np.where(bolted, rim, 2 * built.channel_thickness), built.cover_thickness, bolts * bolted)
    lid += Work(weld=2 * np.pi * bore * ~bolted)
    flanges = girth + girth.of_channel_metal() * (2.0 - built.bonnet)
    if built.welded.any():  # the tube sheet reaches out to the shell's flange, if there is one
        flanges = flanges * ~built.welded + (girth * (2.0 * unit.u_tube) + _closure_rim(bore, built)) * built.welded
    return Parts(
        shell=shell(unit, built.shell_thickness, built.piped, stock),
        tube_sheets=tube_sheet(unit, built.tube_sheet_thickness) * count,
        baffles=baffles(unit, built),
        tubes=tubes(unit, built.overall_tube_length, stock),
        flanges=flanges * count,
        channels=channels.of_channel_metal(),
        covers=lid.of_channel_metal() * count + closure * (2 - count),
    )
