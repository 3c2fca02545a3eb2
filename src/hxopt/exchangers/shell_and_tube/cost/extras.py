"""What the seven parts leave out, priced at the same rates so that nothing is free to the search."""

from collections.abc import Callable

import numpy as np

from hxopt.cost.work import Work
from hxopt.exchangers.metal import Metals
from hxopt.exchangers.shell_and_tube.cost.parts import baffle, cover, disc, ends, flange, hub, ring
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.mechanical import tema
from hxopt.exchangers.shell_and_tube.mechanical.nozzles import PLATE_THICKNESS, PLATE_WIDTH
from hxopt.exchangers.shell_and_tube.mechanical.thickness import Necks, PressureParts, bolts, flange_rim
from hxopt.support.arrays import Amount, Array

_NECK_LENGTH = 0.2
_VENT = 0.025
DETUNING_PLATE = 3e-3  # thin enough for the lane between two lines of tubes
CLADDING = 8e-3
_JOINT_HEIGHT = 0.15  # by which an expansion joint stands out from the shell


def _nozzle(bore: Array, wall: Array, necks: Necks, flange_share: Array) -> Work:
    """A neck as thick as the wall that it pierces, if that holds, and a flange in proportion to the girth flanges."""
    present, bore = np.isfinite(bore), np.nan_to_num(bore)
    wall = np.maximum(np.minimum(wall, bore / 4), necks.wall(bore))
    neck = Work(
        ring(bore, wall) * _NECK_LENGTH, ring(bore, wall) * _NECK_LENGTH, weld=np.pi * bore, cut=2 * np.pi * bore
    )
    return (neck + flange(bore, wall, flange_rim(bore), np.maximum(flange_share * bore, 0.016), bolts(bore))) * present


def _expansion_joint(bore: Array, wall: Array) -> Work:
    """Two flanged and flued heads, each cut from a square plate and formed at both edges, and three girth seams."""
    outside = bore + 2 * _JOINT_HEIGHT
    edges, seams = 2 * np.pi * (bore + outside), np.pi * (2 * bore + outside)
    finished = 2 * (disc(outside + _JOINT_HEIGHT) - disc(bore)) * wall
    return Work(
        2 * (outside + _JOINT_HEIGHT) ** 2 * wall, finished, weld=seams, chamfer=2 * seams, cut=edges, roll=edges
    )


def _cone(port: Array, body: Array, wall: Array) -> Work:
    """Eccentric, with a slope of 30° at the top. It takes the place of as much shell, so only its making counts."""
    edges, slant = np.pi * (port + body), 2 * (body - port)
    return Work(
        metal=slant * edges / 4 * wall, weld=edges + slant, chamfer=2 * edges, cut=edges + 2 * slant, roll=edges
    )


def _lining(unit: Exchanger, built: PressureParts) -> Work:
    """Sheet on the channels, their covers and their nozzles, and on both faces of the partitions."""
    bore, length, girth = unit.shell_diameter, built.channel_length, np.pi * unit.shell_diameter
    area = (girth * length + bore**2) * (ends(unit) + unit.floating) + 2 * (unit.tube_passes - 1) * bore * length
    area += 4 * np.pi * np.nan_to_num(unit.tube_nozzle) * _NECK_LENGTH
    seams = (3 * girth + length) * ends(unit) * (built.lining_thickness > 0)
    return Work(lining=area * built.lining_thickness, weld=seams, cut=seams, roll=seams / 3)


def _hotwell(bore: Array, depth: Array, wall: Array) -> Work:
    volume, girth = ring(bore, wall) * depth, np.pi * bore
    return Work(volume, volume, weld=2 * girth + depth, cut=2 * girth + depth, roll=girth) + cover(bore, 2 * wall, 0.0)


def extras(unit: Exchanger, built: PressureParts, metals: Metals) -> Work:
    bore, flange_share = unit.shell_diameter, built.flange_thickness / unit.shell_diameter

    def on_shell(size: Array) -> Work:
        return _nozzle(size, built.shell_thickness, built.shell_necks, flange_share)

    def on_channel(size: Array) -> Work:
        return _nozzle(size, built.channel_thickness, built.tube_necks, flange_share).of_channel_metal()

    def both(nozzle: Callable[[Array], Work], inlet: Array, outlet: Array, inlets: Amount, outlets: Amount) -> Work:
        first = nozzle(inlet)
        return first * inlets + (first if np.array_equal(inlet, outlet) else nozzle(outlet)) * outlets

    work = both(on_shell, unit.shell_inlet_nozzle, unit.shell_outlet_nozzle, unit.shell_inlets, unit.outlet_nozzles)
    work += both(on_channel, unit.tube_inlet_nozzle, unit.tube_outlet_nozzle, 1.0, 1.0)
    if built.lining_thickness.any():
        work += _lining(unit, built)
    if (fitted := np.isfinite(built.hotwell_diameter)).any():
        well, depth = np.nan_to_num([built.hotwell_diameter, built.hotwell_depth])
        work += _hotwell(well, depth, built.shell_thickness) * fitted
    if unit.condensing.any():
        work += on_shell(np.full(len(bore), _VENT)) * unit.condensing
    if unit.kettle.any():  # a cone at each tube sheet, the weir, and an outlet for the liquid
        cones = _cone(bore, unit.body_diameter, built.shell_thickness) * ends(unit)
        weir = cover(unit.pool_depth, built.baffle_thickness, 0.0) + Work(weld=np.pi * unit.pool_depth)
        work += (cones + weir + on_shell(unit.shell_inlet_nozzle)) * unit.kettle
    if unit.tie_rods.any():  # the spacers round a rod weigh as much again
        rod = tema.tie_rod_diameter(bore)
        volume, plates = 2 * disc(rod) * unit.tube_length, unit.baffle_count * (unit.supports + 1)
        work += Work(volume, volume, cut=np.pi * rod * plates, drill=built.baffle_thickness * plates) * unit.tie_rods
    if built.expansion_joints.any():
        work += _expansion_joint(bore, built.shell_thickness) * built.expansion_joints

    width = (bore - unit.bundle_diameter) / 2 + unit.tube_pitch
    volume = width * unit.tube_length * built.baffle_thickness
    work += Work(volume, volume, weld=2 * width * unit.baffle_count, cut=unit.tube_length) * (2 * unit.sealing_strips)

    if unit.detuning_plates.any():
        volume = bore * unit.tube_length * DETUNING_PLATE
        plate = Work(volume, volume, weld=2 * bore * unit.baffle_count, cut=2 * bore * (unit.baffle_count + 1))
        work += plate * unit.detuning_plates
    if unit.u_tube.any():  # every bend is rolled, and one plate is priced even where none is asked for
        supports = baffle(unit, built.baffle_thickness) * np.maximum(unit.bend_supports, 1)
        work += (Work(roll=unit.tube_count * unit.bend_length) + supports) * unit.u_tube
    if unit.floating.any():  # its cover, its flange and the split ring
        lid = cover(bore, np.maximum(built.flange_thickness, built.cover_thickness), built.bolts)
        rings = flange(unit.bundle_diameter, 0.0, built.flange_rim, built.flange_thickness, built.bolts)
        rings = (rings + hub(unit.bundle_diameter, built)) * 2.0
        by_shell = metals.shell.price > metals.channels.price  # both streams wet them
        work += (lid + rings).of_channel_metal() * (unit.floating & ~by_shell) + (lid + rings) * (
            unit.floating & by_shell
        )
    if unit.impingement_plate.any():
        side = PLATE_WIDTH * np.nan_to_num(unit.shell_inlet_nozzle)
        volume = side**2 * PLATE_THICKNESS
        work += Work(volume, volume, weld=2 * side, cut=4 * side) * (unit.impingement_plate * unit.shell_inlets)
    if (clad := metals.shell.code != metals.tubes.code).any():  # the tube sheets need a face of the tubes' metal
        face = Work(
            tube_metal=bore**2 * CLADDING,
            tube_finished=(disc(bore) - unit.tube_count * disc(unit.tube_diameter)) * CLADDING,
            weld=np.pi * bore,
            drill=CLADDING * unit.tube_count,
        )
        work += face * (ends(unit) * clad)
    return work
