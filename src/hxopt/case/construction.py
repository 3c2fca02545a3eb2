"""`[construction]`: materials and thicknesses."""

from typing import Annotated

from hxopt.case.fields import Number, Section, flag, key, quantity
from hxopt.units import kinds as k

SIZES = ("exact", "metric", "us")
MATERIALS = ("material", "tube_material", "channel_material")


class Construction(Section):
    material: Annotated[str, quantity("material")] = "carbon-steel"
    tube_material: Annotated[str | None, quantity("tube_material")] = None
    channel_material: Annotated[str | None, quantity("channel_material")] = None
    wall_conductivity: Annotated[Number, key(k.CONDUCTIVITY, "of the tubes, in place of their material's")] = None
    strength: Annotated[Number, key(k.STRESS, "at the design temperature, in place of the materials'")] = None
    test_strength: Annotated[Number, key(k.STRESS, "cold, in place of the materials'")] = None
    safety_factor: Annotated[float, key(k.RATIO, "strength over design stress", least=1)] = 1.5
    weld_factor: Annotated[float, key(k.SHARE, "of the shell's and channels' seams", most=1)] = 0.85
    corrosion_allowance: Annotated[float, key(k.LENGTH, "added to pressure parts but the tubes", least=0)] = 1e-3
    corrodes: Annotated[
        str,
        key(
            k.TEXT,
            "what takes that allowance: any metal, carbon steel, or that on water's side alone",
            choices=("all", "steel", "steel-in-water"),
        ),
    ] = "all"
    least_design_pressure: Annotated[Number, key(k.PRESSURE, "of a side that gives none")] = None
    standstill_temperature: Annotated[
        Number, key(k.TEMPERATURE, "a design holds this, and a liquefied gas's vapour pressure at it")
    ] = None
    saturation_margin: Annotated[
        Number, key(k.DIFFERENCE, "a refrigerant's side holds its vapour pressure this far above its dew point")
    ] = None
    burst_tube_raise: Annotated[
        Number,
        key(k.SHARE, "by which the low side's design pressure may rise, to reach 10/13 of the high side's", most=10),
    ] = None
    pressure_step: Annotated[Number, key(k.DROP, "to which gauge design pressures are rounded up")] = None
    temperature_step: Annotated[
        Number, key(k.DIFFERENCE, "the same for design temperatures: in °C, or in °F with us sizes")
    ] = None
    steam_vacuum: Annotated[bool, flag("a side with steam, or with a change of phase, is rated for full vacuum")] = (
        False
    )
    blocked_in: Annotated[
        bool, flag("the cold side holds the inlet temperature of the hot one, unless that is a gas above 350 °C")
    ] = False
    baffle_allowances: Annotated[
        float, key(k.RATIO, "a baffle is at least this many of the shell's corrosion allowances thick", least=0, most=5)
    ] = 0.0
    lining_ratio: Annotated[
        Number,
        key(k.RATIO, "a channel_material that costs this many times the material only lines the channels", least=1),
    ] = None
    least_tube_wall: Annotated[
        Number, key(k.LENGTH, "as a practice asks: for spare_wall_ratio, and under embedded fins")
    ] = None
    boiler_cover: Annotated[
        Number, key(k.LENGTH, "of water over the port of a kettle that raises steam; else 50 mm")
    ] = None
    boiler_freeboard: Annotated[Number, key(k.LENGTH, "least height of the steam space there; else 250 mm")] = None
    plate_gap: Annotated[
        float, key(k.SHARE, "least gap between a shell inlet and its impingement plate, over the bore", least=0, most=1)
    ] = 0.0
    weld_room: Annotated[float, key(k.LENGTH, "that an end space needs beside its nozzle", least=0, most=1)] = 0.03
    drain_froude: Annotated[Number, key(k.RATIO, "highest Froude number in a condensate's outlet")] = None
    preferred_nozzles: Annotated[bool, flag("none is below DN 25, nor DN 32, 65, 90 or 125")] = False
    steel_tube_stress: Annotated[Number, key(k.STRESS, "allowed in steel tubes, which are weaker than plate")] = None
    bend_thinning: Annotated[bool, flag("a U-tube's wall allows for the thinning of its tightest bend")] = False
    closure_pressure: Annotated[
        Number, key(k.PRESSURE, "from this design pressure, a channel is welded to its tube sheet, and is TEMA's D")
    ] = None
    hotwell: Annotated[bool, flag("an X shell in which a vapour condenses has one")] = False
    tema_minimum: Annotated[bool, flag("keep TEMA's least shell and channel wall")] = True
    shell_thickness: Annotated[Number, quantity("shell_thickness")] = None
    channel_thickness: Annotated[Number, quantity("channel_thickness")] = None
    tube_sheet_thickness: Annotated[Number, quantity("tube_sheet_thickness")] = None
    baffle_thickness: Annotated[Number, quantity("baffle_thickness")] = None
    flange_thickness: Annotated[Number, quantity("flange_thickness")] = None
    cover_thickness: Annotated[Number, quantity("cover_thickness")] = None
    flange_rim: Annotated[Number, quantity("flange_rim")] = None
    bolts: Annotated[int | None, quantity("bolts")] = None
    channel_length: Annotated[Number, quantity("channel_length")] = None

    channels: Annotated[
        str, key(k.TEXT, "their length: to suit shell and nozzle, or from 0.5 m", choices=("proportional", "long"))
    ] = "proportional"
    sizes: Annotated[str, key(k.TEXT, "plates and pipe as calculated, or as they are sold", choices=SIZES)] = "metric"
    tema_class: Annotated[str, key(k.TEXT, "sets the least walls, tube sheets and bolts", choices=("R", "C", "B"))] = (
        "C"
    )
    flanges: Annotated[
        str,
        key(
            k.TEXT,
            "girth flanges and covers: from gasket and bolt loads, or as flat plates",
            choices=("bolted", "plate"),
        ),
    ] = "bolted"
    heads: Annotated[
        str,
        key(
            k.TEXT,
            "auto has bonnets, but for a floating head or mechanically cleaned tubes",
            choices=("auto", "channel"),
        ),
    ] = "auto"
    expansion_joint: Annotated[
        str,
        key(
            k.TEXT,
            "with fixed tube sheets; auto fits one above 50 K, and strain allows for unlike metals too",
            choices=("none", "fitted", "auto", "strain"),
        ),
    ] = "auto"
    joint_difference: Annotated[
        Number, key(k.DIFFERENCE, "between the inlets, past which they get one in any case, since a stream may fail")
    ] = None
