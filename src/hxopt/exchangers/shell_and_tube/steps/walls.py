"""The pressure parts of a unit, for the worst of its operating points."""

from dataclasses import replace

import numpy as np

from hxopt.exchangers.conditions import VACUUM, Conditions, metals_of
from hxopt.exchangers.faults import Check, Faults
from hxopt.exchangers.flange_classes import flange_class
from hxopt.exchangers.metal import Metal, Metals
from hxopt.exchangers.shell_and_tube.geometry.exchanger import Exchanger
from hxopt.exchangers.shell_and_tube.geometry.types import SHELL_TYPES, trait
from hxopt.exchangers.shell_and_tube.inputs import ShellInputs
from hxopt.exchangers.shell_and_tube.mechanical import flanges, tema, thickness
from hxopt.exchangers.shell_and_tube.mechanical.thickness import PLATE_TOLERANCE, Necks, PressureParts
from hxopt.exchangers.shell_and_tube.steps.heat_transfer import HeatTransfer
from hxopt.exchangers.shell_and_tube.steps.vessels import hotwell
from hxopt.exchangers.standards import CHANNEL_LENGTHS, LARGEST_PIPE, PLATES, rounded_up, shell_pipes
from hxopt.fluids.flow import Service
from hxopt.support.arrays import Amount, Array, given_or, nan
from hxopt.thermal.summary import Summary
from hxopt.thermal.surface import METAL_TEMPERATURES
from hxopt.units.kinds import ATMOSPHERE

_BUILT_AT = 293.15  # K
_LINING = 3e-3  # m
MOST_EXPANSION = 50.0  # K between shell and tubes, that fixed tube sheets take without a joint


def metal_difference(unit: Exchanger, rated: HeatTransfer) -> Array:
    """Between shell and tubes, if fixed. The tubes' metal lies under the fouling, half way through the wall."""
    layers, solved = rated.resistances, rated.summary
    outside = layers.resistance_shell_film + layers.resistance_shell_fouling + layers.resistance_wall / 2
    difference = np.abs(solved.tube.temperature - solved.shell.temperature) * outside * solved.overall_coefficient
    return np.where(unit.u_tube | unit.floating, np.nan, difference)


def mean_metal_temperatures(solved: Summary, difference: Amount) -> tuple[Array, Array]:
    """Of the shell and of the tubes, which lie this `metal_difference` apart."""
    shell = solved.shell.temperature
    return shell, shell + np.copysign(difference, solved.tube.temperature - shell)


def _allowance(side: Conditions) -> Array:
    return side.corrosion + PLATE_TOLERANCE


class Walls:
    """The metals, the design pressures and so the tube sheet are known before any heat flows; `parts` has the rest."""

    def __init__(self, inputs: ShellInputs, services: list[Service]) -> None:
        self.inputs, self.given, self.choices = inputs, inputs.construction, inputs.case.construction
        self.tema_class, self.plates = tema.CLASSES[self.choices.tema_class], PLATES.get(self.choices.sizes)
        self.wetted = metals_of(inputs)
        self.shell = Conditions(inputs, services, "shell", self.wetted.shell)
        self.tube = Conditions(inputs, services, "tube", self.wetted.channels)
        self.shell.cover_burst_tube(self.tube)
        self.tube.cover_burst_tube(self.shell)
        self.metals = self._bearing(services)
        self.larger_gauge = np.maximum(self.shell.gauge, self.tube.gauge)
        self.corrosion = np.maximum(self.shell.corrosion, self.tube.corrosion)  # of the parts that both sides have
        self.on_tubes = self.shell.gauge + ATMOSPHERE * self.tube.vacuum
        self.across_tubes = np.maximum(self.on_tubes, self.tube.gauge + ATMOSPHERE * self.shell.vacuum)
        # Tube sheets and flanges face both streams, so the hotter inlet sets their temperature.
        hottest = np.maximum(self.shell.temperature(), self.tube.temperature())
        unit_load = np.maximum(
            *(self._load(np.ones(inputs.size), x, hottest) for x in (self.metals.shell, self.metals.channels))
        )
        self.joint_load, self.joint_stress = self.larger_gauge * unit_load, 1 / unit_load
        self.sheet_load = self.across_tubes * unit_load
        self.joint_modulus = np.minimum(self.metals.shell.modulus(hottest), self.metals.channels.modulus(hottest))
        # No heat has flowed yet, so a stream that is warmed is taken to reach the other's inlet temperature.
        outside, inside = (
            np.max([given_or(x.design_temperature, hottest) for x in side.streams], axis=0)
            for side in (self.shell, self.tube)
        )
        preferred = self.choices.preferred_nozzles
        self.necks = (
            Necks(self._load(self.shell.gauge, self.metals.shell, outside), self.shell.corrosion, preferred),
            Necks(self._load(self.tube.gauge, self.metals.channels, inside), self.tube.corrosion, preferred),
        )
        self.pipe, self.bore = self._shell_pipe(outside)

    def _bearing(self, services: list[Service]) -> Metals:
        """The metals that hold the pressure: under a lining, that is the plain material, if it stands the cold."""
        alloy = self.wetted.channels
        plain = replace(alloy, code=self.given.material.astype(int))
        coldest = np.min([flow.temperature for service in services for flow in service.flows.values()], axis=0)
        lined = (alloy.price >= self.given.lining_ratio * plain.price) & ~(coldest < plain.lowest_temperature)
        return self.wetted._replace(channels=replace(alloy, code=np.where(lined, plain.code, alloy.code)))

    def _least_wall(self, bore: Array) -> Array:
        return self._tabled(tema.least_shell_wall(bore, self.choices.tema_class)) * self.choices.tema_minimum

    def _tabled(self, least: Array) -> Array:
        """A thickness from TEMA's tables, so that the inch plate that it stands for meets it."""
        return least if self.plates is None else least - tema.ROUNDING

    def _plate(self, needed: Array) -> Array:
        return rounded_up(needed, self.plates)

    def _shell_pipe(self, temperature: Array) -> tuple[Array, Array]:
        """The pipe that has the shell's bore, and the bore. If it is too thin, a heavier schedule takes its place."""
        geometry, bore = self.inputs.geometry, self.inputs.geometry.shell_diameter
        if self.plates is None:
            return np.full(len(bore), -1), bore
        stock = shell_pipes()
        kettle = trait(SHELL_TYPES, geometry.shell_type.astype(int), lambda x: x.kettle)
        asked = np.where(np.isnan(self.given.shell_thickness) & ~kettle, stock.with_bore(bore), -1)
        if (asked < 0).all():
            return asked, bore
        least = np.minimum(self._least_wall(bore), stock.standard_wall[asked])
        least = np.maximum(least, self._buckling(self.shell, self.shell.vacuum, bore, np.inf, temperature))
        pipe = stock.at_least(asked, np.maximum(self.necks[0].wall(bore), least))
        # A bundle that the case gives must keep its room.
        held = np.isfinite(geometry.bundle_diameter) | np.isfinite(geometry.tube_count)
        pipe = np.where((pipe != asked) & (held | bool(self.inputs.case.geometry.tubes_per_row)), -1, pipe)
        return pipe, np.where((pipe == asked) | (pipe < 0), bore, stock.bore[pipe])

    def _load(self, gauge: Array, metal: Metal, temperature: Array) -> Array:
        return thickness.load(gauge, metal, temperature, self.given.safety_factor)

    def _buckling(self, side: Conditions, vacuum: Array, bore: Array, length: Amount, temperature: Array) -> Amount:
        if not vacuum.any():
            return 0.0
        metal = self.metals.shell if side is self.shell else self.metals.channels
        return vacuum * (thickness.against_collapse(bore, length, ATMOSPHERE, metal, temperature) + _allowance(side))

    def conductivity(self) -> Array:
        return given_or(self.given.wall_conductivity[:, None], self.metals.tubes.conductivity(METAL_TEMPERATURES))

    def _sheet_needed(self, unit: Exchanger) -> Array:
        bare = thickness.tube_sheet(
            unit.shell_diameter, unit.tube_diameter, unit.bore, unit.tube_pitch, self.sheet_load
        )
        return bare + _allowance(self.shell) + self.tube.corrosion

    def _tube_sheet(self, unit: Exchanger) -> Array:
        seat = self.tema_class.tube_seat * unit.tube_diameter + self.shell.corrosion + self.tube.corrosion
        least = np.maximum(seat, self.tema_class.least_tube_sheet)
        return given_or(self.given.tube_sheet_thickness, self._plate(np.maximum(self._sheet_needed(unit), least)))

    def _long_baffle(self, unit: Exchanger, rated: list[HeatTransfer], temperature: Array) -> Array:
        if (unit.shell_passes == 1).all():
            return np.zeros(len(temperature))
        drop = np.max([point.summary.shell.bundle_drop for point in rated], axis=0) / unit.shells
        needed = thickness.partition(unit.shell_diameter, self._load(drop, self.metals.shell, temperature))
        least = self._tabled(tema.least_partition(unit.shell_diameter))
        return np.where(unit.shell_passes > 1, self._plate(np.maximum(needed, least)), 0)

    def _mismatch(self, unit: Exchanger, rated: HeatTransfer) -> Array:
        """The difference of temperature that would strain a unit of carbon steel as much as this one is."""
        shell, tubes = mean_metal_temperatures(rated.summary, metal_difference(unit, rated))
        return np.abs(
            self.metals.shell.expansion * (shell - _BUILT_AT) - self.metals.tubes.expansion * (tubes - _BUILT_AT)
        )

    def _expansion_joints(self, unit: Exchanger, rated: list[HeatTransfer]) -> Array:
        rule, apart = self.choices.expansion_joint, [metal_difference(unit, point) for point in rated]
        if rule == "strain":
            apart += [self._mismatch(unit, point) for point in rated]
        above = {"none": np.inf, "fitted": -1.0}.get(rule, MOST_EXPANSION)
        inlets = np.max([point.service.inlet_difference for point in rated], axis=0)
        upset = (inlets > (self.choices.joint_difference or np.inf)) & ~(unit.u_tube | unit.floating) & (rule != "none")
        return ((np.array(apart) > above).any(axis=0) | upset).astype(float)

    def _too_weak(self, in_shell: bool) -> str:
        case, side = self.inputs.case, "shell_side" if in_shell else "tube_side"
        stream = case.stream_names[side]
        key = f"{stream}.material" if getattr(case, side).material else "construction.material"
        if case.construction.strength:
            key = "construction.strength"
        elif case.construction.channel_material and not in_shell:
            key = "construction.channel_material"
        return f"no wall of this material holds the design_pressure of {stream}; choose a stronger {key}"

    def tube_ends(self, unit: Exchanger) -> Array:
        """The length of a tube that lies in tube sheets."""
        return np.where(unit.u_tube, 1, 2) * self._tube_sheet(unit)

    def parts(self, unit: Exchanger, rated: list[HeatTransfer], faults: Faults) -> PressureParts:
        bore, given = unit.shell_diameter, self.given
        shell_temperature = self.shell.temperature([point.shell.outlet_temperature for point in rated])
        tube_temperature = self.tube.temperature([point.tube.outlet_temperature for point in rated])
        surfaces = [self.tube.above(side.wall.hottest) for x in rated for side in (x.summary.shell, x.summary.tube)]
        metal_temperature = np.fmax.reduce(
            surfaces + [stream.design_temperature for stream in self.shell.streams + self.tube.streams]
        )
        shell_load = self._load(self.shell.gauge, self.metals.shell, shell_temperature)
        channel_load = self._load(self.tube.gauge, self.metals.channels, tube_temperature)
        tube_load = self._load(self.across_tubes, self.metals.tubes, metal_temperature)
        if allowed := self.choices.steel_tube_stress:
            tube_load = np.maximum(tube_load, self.metals.tubes.is_steel * self.across_tubes / allowed)

        body = unit.body_diameter
        shell = thickness.cylinder(body, shell_load, given.weld_factor) + _allowance(self.shell)
        channel = thickness.cylinder(bore, channel_load, given.weld_factor) + _allowance(self.tube)
        faults.give_up(
            Check(
                np.maximum(shell, channel) > bore,
                "no wall holds the pressure",
                lambda i: self._too_weak(shell[i] > bore[i]),
            )
        )
        least, sheet = self._least_wall(bore), self._tube_sheet(unit)
        ratios = [self._sheet_needed(unit) / sheet]

        def built(stated: Array, needed: Array, least: Array = least) -> Array:
            chosen = given_or(stated, self._plate(np.maximum(needed, least)))
            ratios.append(needed / chosen)
            return chosen

        shell_wall, channel_wall = given.shell_thickness, given.channel_thickness
        if (self.pipe >= 0).any():  # the channels are of the same pipe, if it holds
            wall = shell_pipes().wall[self.pipe]
            in_channel = thickness.pipe_wall(bore, channel_load, self.tube.corrosion)
            same = np.isnan(channel_wall) & (in_channel <= wall)
            shell = np.where(self.pipe >= 0, thickness.pipe_wall(bore, shell_load, self.shell.corrosion), shell)
            shell_wall, channel_wall = given_or(shell_wall, wall), np.where(same, wall, channel_wall)
            channel = np.where(same, in_channel, channel)
        shell_vacuum = self.shell.vacuum | np.any([x.shell.outlet_pressure < VACUUM for x in rated], axis=0)
        tube_vacuum = self.tube.vacuum | np.any([x.tube.outlet_pressure < VACUUM for x in rated], axis=0)
        shell = np.maximum(shell, self._buckling(self.shell, shell_vacuum, body, unit.shell_length, shell_temperature))
        channel = np.maximum(channel, self._buckling(self.tube, tube_vacuum, bore, bore, tube_temperature))
        shell_wall, channel_wall = built(shell_wall, shell, self._least_wall(body)), built(channel_wall, channel)

        flange, cover = thickness.flat_plate(bore, self.joint_load), thickness.flat_plate(bore, channel_load)
        rim, bolts, bolt = thickness.flange_rim(bore), thickness.bolts(bore), nan(len(bore))
        hub_length, hub_wall = np.zeros(len(bore)), np.maximum(shell_wall, channel_wall)
        welded = ~unit.floating & (self.tube.gauge + ATMOSPHERE >= (self.choices.closure_pressure or np.inf))
        if self.choices.flanges == "bolted":  # behind a welded channel, only the shell has a flange
            hub_wall, gauge = (
                np.where(welded, shell_wall, hub_wall),
                np.where(welded, self.shell.gauge, self.larger_gauge),
            )
            girth = flanges.Girth(bore, hub_wall, self.corrosion, gauge, self.joint_stress, self.joint_modulus)
            joint = flanges.bolted_joint(girth, self.tema_class.least_bolt, self.choices.sizes)
            stress = 1 / self._load(np.ones(len(bore)), self.metals.channels, tube_temperature)
            cover = np.where(welded, thickness.held_cover(bore, channel_load), joint.cover(channel_load, stress))
            flange, bolts, bolt = joint.thickness, joint.bolts, joint.bolt_diameter
            rim, hub_length = joint.outside - bore - 2 * shell_wall, joint.hub_length
        channel_length = thickness.channel_length(bore, unit.tube_nozzle, self.choices.channels == "proportional")
        opened = any(point.stated.tube_side.cleaning == "mechanical" for point in self.inputs.points)
        baffle = self._tabled(tema.baffle_thickness(bore, unit.longest_span, self.choices.tema_class))
        baffle = self._plate(np.maximum(baffle, self.choices.baffle_allowances * self.shell.corrosion))

        well, well_depth = hotwell(unit, rated, self.choices.hotwell)
        return PressureParts(
            material=self.metals.shell.code,
            tube_material=self.metals.tubes.code,
            channel_material=self.wetted.channels.code,
            lining_thickness=_LINING * (self.wetted.channels.code != self.metals.channels.code),
            shell_corrosion_allowance=self.shell.corrosion,
            tube_corrosion_allowance=self.tube.corrosion,
            shell_vacuum=shell_vacuum,
            tube_vacuum=tube_vacuum,
            hotwell_diameter=well,
            hotwell_depth=well_depth,
            shell_design_pressure=self.shell.gauge + ATMOSPHERE,
            tube_design_pressure=self.tube.gauge + ATMOSPHERE,
            shell_design_temperature=shell_temperature,
            tube_design_temperature=tube_temperature,
            tube_metal_temperature=metal_temperature,
            shell_thickness=shell_wall,
            channel_thickness=channel_wall,
            tube_sheet_thickness=sheet,
            baffle_thickness=given_or(given.baffle_thickness, baffle),
            flange_thickness=built(given.flange_thickness, flange + self.corrosion + PLATE_TOLERANCE),
            cover_thickness=built(given.cover_thickness, cover + _allowance(self.tube)),
            flange_rim=given_or(given.flange_rim, rim),
            bolts=given_or(given.bolts, bolts),
            bolt_diameter=bolt,
            hub_length=hub_length,
            hub_wall=hub_wall,
            shell_necks=self.necks[0],
            tube_necks=self.necks[1],
            channel_length=given_or(
                given.channel_length, rounded_up(channel_length, CHANNEL_LENGTHS.get(self.choices.sizes))
            ),
            expansion_joints=self._expansion_joints(unit, rated),
            long_baffle_thickness=self._long_baffle(unit, rated, shell_temperature),
            welded=welded,
            bonnet=~unit.floating & ~welded & (self.choices.heads == "auto" and not opened),
            shell_pipe=self.pipe,
            piped=(self.pipe >= 0)
            | ((body <= LARGEST_PIPE) & ((self.plates is None) | np.isfinite(given.shell_thickness))),
            shell_flange_class=flange_class(
                self.shell.gauge, shell_temperature, self.metals.shell.strength(shell_temperature)
            ),
            tube_flange_class=flange_class(
                self.tube.gauge, tube_temperature, self.metals.channels.strength(tube_temperature)
            ),
            overall_tube_length=given_or(
                self.inputs.geometry.overall_tube_length, unit.tube_length + self.tube_ends(unit)
            ),
            closure_thickness=self._plate(thickness.flat_plate(body, shell_load) + _allowance(self.shell)),
            thickness_ratio=np.max(ratios, axis=0),
            needed_tube_wall=np.maximum(
                thickness.tube_wall(
                    unit, tube_load, self.on_tubes, self.metals.tubes, metal_temperature, self.choices.bend_thinning
                ),
                thickness.lightest_sold_wall(unit.tube_diameter, self.metals.tubes) * (self.plates is not None),
            ),
        )
