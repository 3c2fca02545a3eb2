"""The cases of the conservation suite. A new class of fluid, shell type, feature or kind joins with one line."""

from itertools import product


def stream(fluid, flow, celsius, bar, **more):
    state = {"inlet_pressure": f"{bar} bar"} | ({} if celsius is None else {"inlet_temperature": f"{celsius} degC"})
    return {"fluid": fluid, "mass_flow": f"{flow} kg/s", "fouling": "1e-4 m2K/W"} | state | more


NATURAL_GAS = {"mole_fractions": {"Methane": 0.85, "Ethane": 0.1, "Nitrogen": 0.05}}
OVERHEAD = {"mole_fractions": {"Propane": 0.3, "Butane": 0.5, "Hexane": 0.2}}
BUTANE_PENTANE = {"mole_fractions": {"IsoButane": 0.5, "Isopentane": 0.5}}
WITH_GAS = {"mole_fractions": {"Butane": 0.9, "Nitrogen": 0.1}}
COLD_WATER, HOT_WATER = stream("Water", 14, 20, 5), stream("Water", 14, 90, 5)
# Each class of fluid: a stream of it, and the water that it meets.
FLUIDS = {
    "liquid": (stream("Toluene", 12, 120, 8), COLD_WATER),
    "gas": (stream("Nitrogen", 3, 250, 12), COLD_WATER),
    "supercritical": (stream("CarbonDioxide", 4, 110, 90), COLD_WATER),
    "incompressible": (stream("INCOMP::T66", 10, 160, 6), COLD_WATER),
    "gas-mixture": (stream(NATURAL_GAS, 5, 130, 50), COLD_WATER),
    "condensing": (stream("R134a", 4, 75, 13, phase_change=True), COLD_WATER),
    "condensing-blend": (stream("R407C", 4, 75, 19, phase_change=True), COLD_WATER),
    "condensing-mixture": (stream(OVERHEAD, 4, 115, 10, phase_change=True), COLD_WATER),
    "boiling": (stream("IsoButane", 4, 40, 8, phase_change=True), HOT_WATER),
    "boiling-blend": (stream("R407C", 6, 10, 12, phase_change=True), stream("Water", 14, 50, 5)),
    "boiling-mixture": (stream(BUTANE_PENTANE, 4, 40, 6, phase_change=True), HOT_WATER),
}
HOT = [name for name in FLUIDS if not name.startswith("boiling")]
STEAM, POOL = stream("Water", 0.6, None, 1.5, inlet_quality=1), stream("Propane", 8, None, 8, inlet_quality=0)

GEOMETRY = {
    "shell_diameter": "500 mm",
    "tube_diameter": "19 mm",
    "tube_wall": "1.6 mm",
    "pitch_ratio": 1.3,
    "tube_length": "4 m",
    "baffle_spacing": "190 mm",
    "baffle_cut": "25 %",
}
ONE_PASS = {"tube_passes": 1}
SHELLS = {
    "counterflow": ONE_PASS,
    "E": {},
    "F": {"shell_type": "F"},
    "J": {"shell_type": "J"},
    "X": {"shell_type": "X"},
}
FEATURES = {
    "co-current": {"tube_passes": 1, "tube_inlet": "near-same"},
    "two-shells": {"shells": 2, "tube_length": "3 m"},
    "two-trains": {"parallel": 2},
    "u-tubes": {"bundle": "u-tube", "tube_passes": 4},
    "floating-head": {"bundle": "floating", "layout": 90, "tube_passes": 6},
    "double-segmental": {"baffle_type": "double"},
    "no-tubes-in-window": {"baffle_type": "ntiw", "supports": 1},
}


def case(shell, tube, geometry, **tables):
    return {"format": 2, "shell_side": shell, "tube_side": tube, "geometry": GEOMETRY | geometry} | tables


def on_both_sides(fluids, geometries):
    cases = {}
    for fluid, (name, geometry) in product(fluids, geometries.items()):
        own, water = FLUIDS[fluid]
        cases[f"{name}-{fluid}-outside"] = case(own, water, geometry)
        cases[f"{name}-{fluid}-inside"] = case(water, own, geometry)
    return cases


BAY = {"tubes_per_row": 24, "rows": 4, "tube_passes": 2, "tube_length": "6 m", "face_velocity": "3 m/s"}


def cooler(hot, **geometry):
    air = {"inlet_temperature": "20 degC", "altitude": "500 m", "fouling": "2e-4 m2K/W"}
    return {"hot_stream": hot, "air": air, "geometry": BAY | geometry}


AIR_COOLERS = {
    **{fluid: cooler(FLUIDS[fluid][0]) for fluid in HOT},
    "one-pass-mixture": cooler(FLUIDS["condensing-mixture"][0], tube_passes=1),
    "inert-gas": cooler(stream(WITH_GAS, 3, 90, 8, phase_change=True), tube_passes=1),
    "vacuum-steam": cooler(stream("Water", 0.6, None, 0.5, inlet_quality=1), tube_passes=1, bays=2, tube_length="3 m"),
    "subcooled": cooler(stream("Propane", 1.6, 80, 19, phase_change=True), last_pass_rows=1),
    "uneven-passes": cooler(HOT_WATER, rows=5, draught="induced"),
    "a-pass-to-a-row": cooler(FLUIDS["supercritical"][0], rows=5, tube_passes=5),
    "passes-abreast": cooler(stream("Water", 2, 90, 5), rows=3, tube_passes=9),
}
KETTLE, WIDE_X = {"shell_type": "K"}, {"shell_type": "X", "shell_diameter": "800 mm", "tube_length": "2 m"}
CASES = {
    **on_both_sides(FLUIDS, SHELLS),
    **on_both_sides(["gas", "condensing"], FEATURES),
    **on_both_sides(["liquid", "supercritical", "condensing", "boiling"], {"X-one-pass": SHELLS["X"] | ONE_PASS}),
    **{f"K-{fluid}-outside": case(*FLUIDS[fluid], KETTLE) for fluid in ("boiling", "boiling-blend", "boiling-mixture")},
    **{f"K-{fluid}-inside": case(POOL, FLUIDS[fluid][0], KETTLE) for fluid in HOT},
    **{f"fins-{x}-outside": case(*FLUIDS[x], {"fins": "19 fpi"}) for x in ("liquid", "gas", "condensing", "boiling")},
    "inert-gas-outside": case(stream(WITH_GAS, 3, 90, 8, phase_change=True), COLD_WATER, {}),
    "inert-gas-inside": case(COLD_WATER, stream(WITH_GAS, 3, 90, 8, phase_change=True), ONE_PASS),
    "steam-outside-boiling-inside": case(STEAM, FLUIDS["boiling"][0], {}),
    "steam-inside-boiling-outside": case(FLUIDS["boiling"][0], STEAM, {}),
    "heated-gas": case(stream("Air", 1.5, 10, 3), HOT_WATER, {}),
    "heated-supercritical": case(HOT_WATER, stream("CarbonDioxide", 5, 15, 85), {}),
    "heated-solution": case(HOT_WATER, stream("INCOMP::MEG-30%", 10, -5, 4), {}),
    "throttled-gas": case(stream("CarbonDioxide", 9, 90, 30), COLD_WATER, {"baffle_spacing": "100 mm"}),
    "throttled-supercritical": case(COLD_WATER, stream("CarbonDioxide", 25, 60, 80), {"tube_passes": 8}),
    "boiling-near-critical": case(stream("R1234yf", 10, 60, 30, phase_change=True), stream("Water", 14, 120, 5), {}),
    "vacuum-steam": case(stream("Water", 0.4, None, 0.1, inlet_quality=0.92), COLD_WATER, WIDE_X),
    "wet-inlet": case(HOT_WATER, stream("Ammonia", 1.5, None, 20, inlet_quality=0.25), {}),
    "cleanliness": case(*FLUIDS["liquid"], {}, methods={"cleanliness": 0.85}),
    **{f"air-cooled-{name}": data for name, data in AIR_COOLERS.items()},
}

ONE_PRESSURE = "a table holds at the inlet pressure, and its derivatives do not carry a dense fluid 20 bar from there"
LOOSE_LEVEL = "where the other stream runs dry, the duty hardly feels the level, and the drop is good to 1.5 % only"
# (case, check): the fault of the model that makes it fail.
FAULTS = {
    ("steam-outside-boiling-inside", "a_small_change_has_a_small_effect_or_a_named_step"): LOOSE_LEVEL,
    ("throttled-supercritical", "each_enthalpy_change_is_the_duty"): ONE_PRESSURE,
    ("throttled-supercritical", "the_closest_approach_agrees_with_a_flash"): ONE_PRESSURE,
}
