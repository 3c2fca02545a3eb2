"""The keys of an air cooler's case."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any, Literal

from hxopt.case.costs import Costs
from hxopt.case.editions import FORMAT
from hxopt.case.fields import Declared, Number, Section, fold_keys, key
from hxopt.case.geometry import BaseGeometry
from hxopt.case.limits import Limit, Rule
from hxopt.case.schema import Case
from hxopt.case.search import Objectives, Optimise
from hxopt.case.sides import STREAMS
from hxopt.case.stream import Stream
from hxopt.case.uncertainty import Uncertainty
from hxopt.exchangers.air_cooler.streams import Air, AirPoint, too_warm
from hxopt.quantities import declared
from hxopt.quantities.air_cooler import Figures
from hxopt.thermal.grid import MOST_PASSES
from hxopt.units import kinds as k

DRAUGHTS = ("forced", "induced")
_NAMES = {"shell_side": "air", "tube_side": "hot_stream"}
OF_SHELLS = (
    *("shell_thickness", "channel_thickness", "tube_sheet_thickness", "baffle_thickness", "flange_thickness"),
    *("cover_thickness", "flange_rim", "bolts", "channel_length"),
)
RULES = {
    "phase_margin": Rule(Limit(min=0.0), "the correlations are single-phase"),
    "tube_pressure_loss": Rule(Limit(max=0.3), "properties follow the pressure only so far"),
    "throttling_share": Rule(Limit(max=0.1), "a gas must be cooled by heat transfer, not by its own pressure drop"),
    "tube_stress_ratio": Rule(Limit(max=1), "the tube wall must hold the pressure, and be thick enough to handle"),
    "fin_temperature": Rule(Limit(max=673.15), "aluminium fins lose their strength, even when embedded"),
    "fan_coverage": Rule(Limit(min=0.4), "API 661; smaller fans leave the corners of the face without air"),
    "fan_fit_ratio": Rule(Limit(max=1), "the fans must fit under the bay"),
    "fan_tip_speed": Rule(Limit(max=61.0), "API 661; for the blades' strength and the noise", bendable=True),
}


def _own(name: str, **options: Any) -> Declared:
    return key(declared(Figures)[name].kind, declared(Figures)[name].meaning, **options)


class Geometry(BaseGeometry):
    alternatives = (("tube_pitch", "fin_clearance"), ("tube_length", "overall_tube_length"))

    bays: Annotated[int, _own("bays", most=500)] = 1
    tubes_per_row: Annotated[int | None, _own("tubes_per_row", most=500)] = None
    rows: Annotated[int | None, _own("rows", most=16)] = None
    tube_passes: Annotated[int, _own("tube_passes", most=4 * MOST_PASSES)] = 1
    last_pass_rows: Annotated[int | None, _own("last_pass_rows", most=16)] = None
    tube_length: Annotated[Number | Literal["auto"], _own("tube_length", most=60, auto=True)] = None
    overall_tube_length: Annotated[Number, _own("overall_tube_length", least=0.3, most=60)] = None
    tube_diameter: Annotated[float, _own("tube_diameter", most=0.2)] = 0.0254
    tube_wall: Annotated[float, _own("tube_wall")] = 2.11e-3
    tube_pitch: Annotated[Number, _own("tube_pitch", most=1)] = None
    fin_clearance: Annotated[Number, _own("fin_clearance", least=0, most=0.5)] = None
    fin_density: Annotated[float, _own("fin_density")] = 394.0
    fin_height: Annotated[float, _own("fin_height", most=0.1)] = 0.015875
    fin_thickness: Annotated[float, _own("fin_thickness")] = 0.4e-3
    fans: Annotated[int, _own("fans", most=12)] = 2
    fan_diameter: Annotated[Number, _own("fan_diameter", most=15)] = None
    fan_coverage_cap: Annotated[float, _own("fan_coverage_cap", most=1)] = 0.65
    draught: Annotated[str, _own("draught", choices=DRAUGHTS)] = "forced"
    face_velocity: Annotated[Number, _own("face_velocity", least=0.1, most=15)] = None
    tube_nozzle: Annotated[Number, _own("tube_nozzle", most=3)] = None

    def needed(self, varied: Collection[str]) -> list[str]:
        return ["tubes_per_row", "rows", "tube_length", "face_velocity"]


class AirCosts(Costs):
    fan_efficiency: Annotated[float, key(k.SHARE, "of fan, drive and motor together", most=1)] = 0.6
    fin_price: Annotated[Number, key(k.MASS_PRICE, "of aluminium strip; 5 EUR/kg unless given", least=0)] = None
    structure_price: Annotated[
        Number, key(k.MASS_PRICE, "of galvanised steelwork; 3.5 EUR/kg unless given", least=0)
    ] = None
    fan_factor: Annotated[float, key(k.RATIO, "multiplies the price of fans, drives and motors", least=0)] = 1.0


class AirSearch(Optimise):
    minimise: Objectives = ("budget_price", "fan_power")
    maximise: Objectives = ()


class AirUncertainty(Uncertainty):
    shell_pressure_drop: Annotated[float, key(k.SHARE, "of the air", least=0, most=1)] = 0.3


class AirCoolerCase(Case):
    rules = RULES
    quantities = declared(Figures)
    outside = "air"

    shell_side: Air
    geometry: Geometry
    costs: AirCosts
    uncertainty: AirUncertainty
    optimise: AirSearch
    operating_points: tuple[AirPoint, ...] = ()

    @classmethod
    def sections(cls) -> dict[str, type[Section]]:
        tables = {name: x for name, x in super().sections().items() if name not in ("cold_stream", *STREAMS)}
        return tables | {"air": Air, "hot_stream": Stream}

    @classmethod
    def names_in(cls, data: Mapping[str, Any]) -> dict[str, str]:
        return _NAMES

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        if "hot_stream" not in data or data.keys() & {"cold_stream", *STREAMS}:
            raise ValueError(".air goes with a [hot_stream], and with no other stream")
        # A point that states the air's height or its pressure displaces the base's other one.
        points = data.get("operating_points")
        if isinstance(points, list | tuple):
            data["operating_points"] = [_with_own_pressure(point) for point in points]
        return super().prepare(data | {"format": FORMAT if data.get("format", 1) == 1 else data["format"]})

    def problems(self) -> list[str]:
        found = super().problems()
        found += [f".construction.{x} is no key of an air cooler" for x in OF_SHELLS if getattr(self.construction, x)]
        for point in self.points():
            found += [f".{f'operating point {point.name}: ' * bool(point.name)}{x}" for x in too_warm(point)]
        return found

    @property
    def hot_side(self) -> str:
        return "tube"

    @property
    def sides_are_free(self) -> bool:
        return False

    @property
    def stream_names(self) -> dict[str, str]:
        return _NAMES

    def side_of(self, stream: str) -> str:
        return "shell_side" if stream == "air" else super().side_of(stream)


def _with_own_pressure(point: Any) -> Any:
    if not (isinstance(point, Mapping) and isinstance(air := fold_keys(point).get("air"), Mapping)):
        return point
    displaced = {rival: "" for name, x in fold_keys(air).items() if x != "" for rival in Air.rivals(name)}
    return fold_keys(point) | {"air": displaced | fold_keys(air)}
