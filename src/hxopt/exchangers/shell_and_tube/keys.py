"""The keys of a shell-and-tube case: its geometry and its methods."""

from collections.abc import Collection
from typing import Annotated, Literal

from hxopt.case.fields import Number, flag, key, quantity
from hxopt.case.geometry import BaseGeometry
from hxopt.case.methods import BaseMethods
from hxopt.case.schema import Case
from hxopt.correlations.pitches import LAYOUTS
from hxopt.exchangers.shell_and_tube.flow.methods import SHELL_METHODS
from hxopt.exchangers.shell_and_tube.geometry.fins import FINS
from hxopt.exchangers.shell_and_tube.geometry.types import (
    BAFFLE_TYPES,
    BUNDLES,
    CORNERS,
    IMPINGEMENT,
    INLETS,
    LONG_BAFFLES,
    SHELL_TYPES,
)
from hxopt.exchangers.shell_and_tube.rules import RULES
from hxopt.quantities import SIDES, declared
from hxopt.quantities.shell_and_tube import Figures
from hxopt.support import caps
from hxopt.units import kinds as k

_NEEDED = ("shell_diameter", "tube_diameter", "tube_wall", "tube_length", "pitch_ratio", "baffle_spacing")
_LAYOUT = (
    "shell_diameter",
    "bundle_diameter",
    "bundle",
    "tube_diameter",
    "pitch_ratio",
    "tube_pitch",
    "layout",
    "tube_passes",
    "pass_lane",
)


class Geometry(BaseGeometry):
    alternatives = (
        ("pitch_ratio", "tube_pitch"),
        ("tube_wall", "bore_ratio"),
        ("tube_length", "overall_tube_length"),
        ("tube_count", "tubes_per_row"),
    )
    follows = {"tube_count": _LAYOUT, "tubes_per_row": _LAYOUT, "bundle_diameter": ("shell_diameter", "bundle")}
    held_with_length = ("baffle_count",)

    hot_side: Annotated[str | None, quantity("hot_side", choices=SIDES)] = None
    parallel: Annotated[int, quantity("parallel", most=caps.SHELLS)] = 1
    shells: Annotated[int | Literal["auto"], quantity("shells", most=caps.SHELLS, auto=True)] = 1
    shell_type: Annotated[str, quantity("shell_type", choices=tuple(SHELL_TYPES))] = "E"
    long_baffle: Annotated[str, quantity("long_baffle", choices=LONG_BAFFLES)] = "conducting"
    bundle: Annotated[str, quantity("bundle", choices=BUNDLES)] = "fixed"
    shell_diameter: Annotated[Number, quantity("shell_diameter", most=10)] = None
    tube_diameter: Annotated[Number, quantity("tube_diameter", most=0.5)] = None
    tube_wall: Annotated[Number, quantity("tube_wall")] = None
    fins: Annotated[str, quantity("fins", choices=tuple(FINS))] = "none"
    fin_density: Annotated[Number, quantity("fin_density")] = None
    fin_height: Annotated[Number, quantity("fin_height", least=0)] = None
    fin_thickness: Annotated[Number, quantity("fin_thickness")] = None
    bore_ratio: Annotated[Number, quantity("bore_ratio", most=0.999)] = None
    tube_length: Annotated[Number | Literal["auto"], quantity("tube_length", most=200, auto=True)] = None
    overall_tube_length: Annotated[Number, quantity("overall_tube_length", most=200)] = None
    pitch_ratio: Annotated[Number, quantity("pitch_ratio", most=20)] = None
    tube_pitch: Annotated[Number, quantity("tube_pitch")] = None
    layout: Annotated[int, quantity("layout", choices=LAYOUTS)] = 30
    tube_passes: Annotated[int, quantity("tube_passes", choices=(1, 2, 4, 6, 8))] = 2
    baffle_type: Annotated[str, quantity("baffle_type", choices=tuple(BAFFLE_TYPES))] = "single"
    supports: Annotated[int, quantity("supports", least=0, most=20)] = 0
    baffle_spacing: Annotated[Number, quantity("baffle_spacing")] = None
    baffle_cut: Annotated[Number, quantity("baffle_cut")] = None
    tube_count: Annotated[int | None, quantity("tube_count", most=caps.TUBES)] = None
    tubes_per_row: Annotated[
        tuple[int, ...] | None, key(k.COUNT, "tubes in each row, along the shell flow", most=1000, many=True)
    ] = None
    baffle_count: Annotated[int | None, quantity("baffle_count", most=caps.BAFFLES)] = None
    end_spacing_ratio: Annotated[float, quantity("end_spacing_ratio", most=20)] = 1.0
    bundle_diameter: Annotated[Number, quantity("bundle_diameter")] = None
    tube_hole_clearance: Annotated[float, quantity("tube_hole_clearance", least=0)] = 0.4e-3
    baffle_clearance: Annotated[Number, quantity("baffle_clearance", least=0)] = None
    pass_lane: Annotated[float, quantity("pass_lane", least=0)] = 16e-3
    inline_lanes: Annotated[int | Literal["auto"], quantity("inline_lanes", least=0, most=8, auto=True)] = 0
    sealing_strips: Annotated[int, quantity("sealing_strips", least=0, most=50)] = 0
    tie_rods: Annotated[int | Literal["auto"], quantity("tie_rods", least=0, most=100, auto=True)] = "auto"
    detuning_plates: Annotated[int | Literal["auto"], quantity("detuning_plates", least=0, most=8, auto=True)] = 0
    bend_supports: Annotated[int | Literal["auto"], quantity("bend_supports", least=0, most=20, auto=True)] = "auto"
    impingement: Annotated[str, quantity("impingement", choices=IMPINGEMENT)] = "auto"
    tube_inlet: Annotated[str, quantity("tube_inlet", choices=INLETS)] = CORNERS[0]
    shell_inlets: Annotated[int | Literal["auto"], quantity("shell_inlets", most=20, auto=True)] = "auto"
    vapour_lanes: Annotated[int | Literal["auto"], quantity("vapour_lanes", least=0, most=6, auto=True)] = "auto"
    shell_nozzle: Annotated[Number, quantity("shell_nozzle")] = None
    tube_nozzle: Annotated[Number, quantity("tube_nozzle")] = None
    shell_nozzle_loading: Annotated[float, key(k.SHARE, "of the allowed ρv², for which its bore is chosen", most=1)] = (
        1.0
    )
    tube_nozzle_loading: Annotated[float, key(k.SHARE, "the same for the channel nozzles", most=1)] = 1.0

    def needed(self, varied: Collection[str]) -> list[str]:
        return [*_NEEDED, *["baffle_cut"] * ("shell_type" in varied or SHELL_TYPES[self.shell_type].baffled)]


class Methods(BaseMethods):
    shell_side: Annotated[str, key(k.TEXT, "shell-side method", choices=tuple(SHELL_METHODS))] = "bell-delaware"
    high_reynolds: Annotated[bool, flag("continue the ideal bank above Re 1e5 from data; else extrapolate")] = True
    vibration: Annotated[
        str, key(k.TEXT, "whose critical velocity; both takes the lower", choices=("connors", "tema", "both"))
    ] = "both"
    entrance_loss: Annotated[bool, flag("lose the head in the escape area under a shell nozzle, if that is higher")] = (
        False
    )
    heated_bends: Annotated[bool, flag("U-bends behind the last nozzle of a baffled shell count as surface")] = True
    drained_drop: Annotated[bool, flag("a vapour's drop is that with a free drain, where spare area would flood")] = (
        False
    )
    pool_head: Annotated[bool, flag("a kettle's pressure drop includes the static head of its pool")] = True
    boiling_fins: Annotated[bool, flag("let a search boil a stream on low fins, which no published case checks")] = (
        False
    )
    count_window_tubes: Annotated[bool, flag("windows and leakage follow the real rows; else the bundle's circle")] = (
        True
    )
    shell_count_rule: Annotated[str, key(k.TEXT, 'what shells = "auto" follows', choices=("f", "xp"))] = "f"
    xp: Annotated[
        float | Literal["auto"], key(k.SHARE, 'X_P of that rule; "auto" takes it from R', most=0.999, auto=True)
    ] = 0.9

    @property
    def lets_fins_boil(self) -> bool:
        return self.boiling_fins or self.unvalidated


class ShellAndTubeCase(Case):
    rules = RULES
    quantities = declared(Figures)

    geometry: Geometry
    methods: Methods
