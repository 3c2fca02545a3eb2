"""The pressure parts of a unit, for the worst of its operating points, and its mechanical checks."""

import numpy as np

from hxopt.arrays import Array, Values, given_or
from hxopt.case.material import Material
from hxopt.evaluation.faults import Check, Faults
from hxopt.evaluation.inputs import Inputs
from hxopt.fluids.flow import Service
from hxopt.geometry.exchanger import Exchanger
from hxopt.mechanical import nozzles, tema, thickness
from hxopt.mechanical.metal import Metal
from hxopt.mechanical.thickness import PLATE_TOLERANCE, TEMPERATURE_MARGIN
from hxopt.mechanical.vibration import vibration
from hxopt.quantities import SIDES
from hxopt.units.kinds import ATMOSPHERE


class Construction:
    """What is known before the thermal solve: the metals, the design pressures and so the tube sheet."""

    def __init__(self, inputs: Inputs, services: list[Service], materials: list[Material]) -> None:
        self.inputs, self.points = inputs, inputs.case.points()
        code, strengths = self.given("material"), (self.given("strength"), self.given("test_strength"))
        self.metal = Metal(materials, code.astype(int), *strengths)
        self.tube_metal = Metal(materials, given_or(self.given("tube_material"), code).astype(int), *strengths)
        self.allowance = self.given("corrosion_allowance") + PLATE_TOLERANCE
        self.gauge, inlets = {}, []
        for side in SIDES:
            flows = [service.flows[side] for service in services]
            pressures = [thickness.default_design_pressure(np.array(flow.pressure)) for flow in flows]
            self.gauge[side] = self._worst(side, "design_pressure", pressures) - ATMOSPHERE
            inlets.append(self._design_temperature(side, [flow.temperature for flow in flows]))
        self.larger_gauge = np.maximum(*self.gauge.values())
        # Tube sheets and flanges face both streams, so the hotter inlet sets their temperature.
        self.joint_load = self.load(self.larger_gauge, self.metal, np.maximum(*inlets))

    def given(self, key: str) -> Array:
        return self.inputs[f"construction.{key}"]

    def _worst(self, side: str, key: str, defaults: list[Array]) -> Array:
        found = [
            given_or(self.inputs.at(point, f"{side}_side.{key}"), x)
            for point, x in zip(self.points, defaults, strict=True)
        ]
        return np.max(found, axis=0)

    def _design_temperature(self, side: str, operating: list[Array]) -> Array:
        return self._worst(side, "design_temperature", [temperature + TEMPERATURE_MARGIN for temperature in operating])

    def load(self, gauge: Array, metal: Metal, temperature: Array) -> Array:
        return thickness.load(gauge, metal, temperature, self.given("safety_factor"))

    def wall_conductivity(self) -> Array:
        return given_or(self.given("wall_conductivity"), self.tube_metal.of("conductivity"))

    def _sheet_needed(self, unit: Exchanger) -> Array:
        return (
            thickness.tube_sheet(unit.shell_diameter, unit.tube_diameter, unit.bore, unit.tube_pitch, self.joint_load)
            + self.allowance
        )

    def tube_sheet(self, unit: Exchanger) -> Array:
        return given_or(
            self.given("tube_sheet_thickness"), np.maximum(self._sheet_needed(unit), 0.75 * unit.tube_diameter)
        )

    def tube_ends(self, unit: Exchanger) -> Array:
        """The length of a tube that lies in tube sheets."""
        return np.where(unit.u_tube, 1, 2) * self.tube_sheet(unit)

    def parts(self, unit: Exchanger, rated: list[Values], faults: Faults) -> Values:
        """Thicknesses and the checks that hold for the unit as a whole. `rated` has each point's performance."""
        bore = unit.shell_diameter
        temperature, walls = {}, []
        for side in SIDES:
            hottest = [np.maximum(x[f"{side}_inlet_temperature"], x[f"{side}_outlet_temperature"]) for x in rated]
            temperature[side] = self._design_temperature(side, hottest)
            walls += [values[f"{side}_hottest_wall"] + TEMPERATURE_MARGIN for values in rated]
            walls += [self.inputs.at(point, f"{side}_side.design_temperature") for point in self.points]
        wall = np.fmax.reduce(walls)
        load = {side: self.load(self.gauge[side], self.metal, temperature[side]) for side in SIDES}
        needed = {
            "shell_thickness": thickness.cylinder(bore, load["shell"], self.given("weld_factor")) + self.allowance,
            "channel_thickness": thickness.cylinder(bore, load["tube"], self.given("weld_factor")) + self.allowance,
            "flange_thickness": thickness.flat_plate(bore, self.joint_load) + self.allowance,
            "cover_thickness": thickness.flat_plate(bore, load["tube"]) + self.allowance,
        }
        too_thick = np.maximum(needed["shell_thickness"], needed["channel_thickness"]) > bore
        advice = "no wall of this material holds the design_pressure; choose a stronger construction.material"
        faults.give_up(Check(too_thick, "no wall holds the pressure", lambda i: advice))
        least = tema.least_shell_wall(bore) * self.inputs.case.construction.tema_minimum
        built = {name: given_or(self.given(name), np.maximum(x, least)) for name, x in needed.items()}
        built["tube_sheet_thickness"] = self.tube_sheet(unit)
        needed["tube_sheet_thickness"] = self._sheet_needed(unit)
        tube_load = self.load(self.larger_gauge, self.tube_metal, wall)
        tube_wall = thickness.tube_wall(unit.tube_diameter, unit.bore, tube_load, self.gauge["shell"], self.tube_metal)
        channel = given_or(self.given("channel_length"), np.fmax(0.5, 1.5 * unit.tube_nozzle))
        return built | {
            **{f"{side}_design_pressure": self.gauge[side] + ATMOSPHERE for side in SIDES},
            **{f"{side}_design_temperature": temperature[side] for side in SIDES},
            "material": self.metal.code,
            "tube_material": self.tube_metal.code,
            "tube_metal_temperature": wall,
            "overall_tube_length": given_or(
                self.inputs["geometry.overall_tube_length"], unit.tube_length + self.tube_ends(unit)
            ),
            "closure_thickness": thickness.flat_plate(bore, load["shell"]) + self.allowance,
            "baffle_thickness": given_or(
                self.given("baffle_thickness"), tema.baffle_thickness(bore, unit.longest_span)
            ),
            "flange_rim": given_or(self.given("flange_rim"), thickness.flange_rim(bore)),
            "bolts": given_or(self.given("bolts"), thickness.bolts(bore)),
            "channel_length": channel,
            "thickness_ratio": np.max([x / built[name] for name, x in needed.items()], axis=0),
            "tube_stress_ratio": tube_wall / unit.tube_wall,
            "unsupported_span": unit.longest_span,
            "span_ratio": unit.longest_span / tema.longest_span(unit.tube_diameter, self.tube_metal.of("ferrous")),
            "nozzle_ratio": unit.shell_nozzle / np.minimum(unit.end_spacing, nozzles.WIDEST * bore),
            "tube_nozzle_ratio": unit.tube_nozzle / np.minimum(channel, nozzles.WIDEST * bore),
        }

    def in_service(self, unit: Exchanger, service: Service, rated: Values) -> Values:
        """The checks of one operating point."""
        # The metal lies under the fouling, half way through the wall's own resistance.
        outside = rated["resistance_shell_film"] + rated["resistance_shell_fouling"] + rated["resistance_wall"] / 2
        across = np.abs(rated["tube_mean_temperature"] - rated["shell_mean_temperature"])
        difference = across * outside * rated["overall_coefficient"]
        values = {"expansion_difference": np.where(unit.u_tube | unit.floating, np.nan, difference)}
        if not (shell := service.shell).isothermal:
            mean_enthalpy = shell.enthalpy + service.sign * rated["duty"] / (2 * shell.mass_flow)
            sound = None if shell.table.liquid else shell.table.sound_speed(mean_enthalpy)
            densities = rated["shell_lowest_density"], rated["tube_mean_density"]
            values |= vibration(unit, self.tube_metal, rated["crossflow_stream_velocity"], *densities, sound)
        return values
