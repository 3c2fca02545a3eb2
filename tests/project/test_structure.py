import ast
import graphlib
import re
import subprocess
import sys

import pytest
from helpers import ROOT, plain

import hxopt

SOURCE = ROOT / "src"
# Each may import only those before it. The manual's table is the one place that says so.
LAYERS = re.findall(r"(?m)^\| `(\w+)(?:/|\.py)` \|", (ROOT / "docs" / "contributing.md").read_text("utf-8"))
MODULES = {
    ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in SOURCE.rglob("*.py")
}


def imports(module):
    """The package's own modules that this one imports: at its top, inside a function, for typing, or by name."""
    names = []
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            members = [f"{node.module}.{alias.name}" for alias in node.names]
            names += [member if member in MODULES else node.module for member in members]
        elif isinstance(node, ast.Constant) and str(node.value).startswith("hxopt."):
            names.append(node.value)
    return set(names) & MODULES.keys()


def test_imports_point_one_way():
    assert {module.split(".")[1] for module in MODULES if "." in module} == {*LAYERS, "__main__"}
    for module in MODULES.keys() - {"hxopt", "hxopt.__main__"}:
        allowed = LAYERS[: LAYERS.index(module.split(".")[1]) + 1]
        assert [name for name in imports(module) if f"{name}.".split(".")[1] not in allowed] == [], module


def test_no_modules_import_each_other_however_late():
    order = list(graphlib.TopologicalSorter({module: imports(module) for module in MODULES}).static_order())
    assert order.index("hxopt.fluids.coolprop") < order.index("hxopt.fluids.library")


def test_the_shared_layers_know_no_kind():
    shared = ("thermal", "cost", "correlations", "evaluation", "search", "storage", "results", "studies", "cli")
    views = ["hxopt.documents.report", "hxopt.documents.sheet", "hxopt.documents.alternatives"]
    for module in [*views, *(name for name in MODULES if f"{name}.".split(".")[1] in shared)]:
        assert [name for name in imports(module) if "shell_and_tube" in name or "air_cooler" in name] == [], module
        if not module.startswith(("hxopt.correlations", "hxopt.cli")):
            assert "baffle" not in MODULES[module].read_text("utf-8").lower(), module


def test_mypy_catches_a_misspelt_field(tmp_path):
    api = pytest.importorskip("mypy.api")
    (tmp_path / "typo.py").write_text(
        "from hxopt.exchangers.shell_and_tube.inputs import ShellInputs as Inputs\n"
        "from hxopt.quantities.shell_and_tube import Figures\n"
        "def stage(inputs: Inputs, figures: Figures) -> object:\n"
        "    return inputs.geometry.tube_wal, figures.shell.velocty, figures.cost.cost\n"
    )
    report = api.run(["--cache-dir", str(ROOT / ".mypy_cache"), str(tmp_path / "typo.py")])[0]
    assert re.findall(r'has no attribute "(\w+)"', report) == ["tube_wal", "velocty"]


def test_a_changed_constant_is_compiled_anew(tmp_path):
    (tmp_path / "loop.py").write_text(
        "from constant import FACTOR\n"
        "from hxopt.support.compiled import compiled\n"
        "@compiled\ndef inner(x): return FACTOR * x\n"
        "@compiled\ndef outer(x): return inner(x)\n"
    )
    for factor in (2, 30):
        (tmp_path / "constant.py").write_text(f"FACTOR = {factor}")
        script = [sys.executable, "-c", "import loop; print(loop.outer(1))"]
        assert int(subprocess.check_output(script, cwd=tmp_path)) == factor


def test_the_library_leaves_its_callers_allocator_alone():
    script = (
        "import hxopt, sys; from hxopt.support.memory import keep_freed_arrays as tune;"
        "hxopt.sweep(sys.argv[1], baffle_cut=[0.2, 0.3]); print(tune.cache_info().currsize)"
    )
    assert int(subprocess.check_output([sys.executable, "-c", script, ROOT / "configs" / "shah_oil_cooler.toml"])) == 0


def test_no_module_reaches_into_another_s_private_names():
    for path in (ROOT / "src" / "hxopt").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
        own = {node.attr for node in attributes if getattr(node.value, "id", "") in ("self", "cls")}
        own |= {node.id for node in nodes if isinstance(node, ast.Name)}
        own |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        used = {node.attr for node in attributes}
        imported = {node.name for node in nodes if isinstance(node, ast.alias)}
        private = {name for name in (used - own) | imported if name.startswith("_") and not name.endswith("__")}
        assert private <= {"_asdict", "_fields", "_replace"}, path


def changing(fluid, flow, bar, celsius):
    state = {"inlet_pressure": f"{bar} bar", "inlet_temperature": f"{celsius} C"}
    return {"fluid": fluid, "mass_flow": f"{flow} kg/s", "phase_change": True} | state


def test_every_declared_quantity_gets_a_value():
    gas = {"shell_side__fluid": "nitrogen", "shell_side__mass_flow": "2 kg/s", "tube_side__fluid": "water"}
    values = hxopt.rate(plain(**gas, duty="50 kW", costs__heat_value="0.1 EUR/kWh")).to_dict()["values"]
    bent = hxopt.rate(plain(bundle="u-tube", shell_type="F", tube_side__cleaning="mechanical")).to_dict()["values"]
    crossed = hxopt.rate(plain(shell_type="X")).to_dict()["values"]
    pool = {"fluid": "n-Butane", "mass_flow": "8 kg/s", "inlet_pressure": "2 bar", "inlet_quality": 0}
    kettle = hxopt.rate(plain(shell_type="K", shell_side=pool)).to_dict()["values"]
    steam = {"fluid": "Water", "mass_flow": "1 kg/s", "inlet_pressure": "1 bar", "inlet_quality": 1}
    others = [
        plain(shell_type="X", shell_side=steam, construction__hotwell=True, duty="1 MW"),
        plain(shell_side=pool | {"mass_flow": "0.5 kg/s"}, fins="19 fpi"),
        plain(fins="19 fpi", shell_side__fouling="0.001 m2K/W", shell_side__cleaning="mechanical", impingement="none"),
        plain(shells=2, tube_side__fluid="Water", tube_side__fouling="0.001 m2K/W", shell_side__fouling="0.001 m2K/W"),
        plain(bundle="u-tube", tube_passes=4, tube_nozzle_loading=0.5, construction__least_tube_wall="1 mm"),
        plain(tube_side=changing("n-Butane", 0.5, 2, 0)),
        plain(tube_side=pool | {"mass_flow": "0.5 kg/s", "outlet_quality": 0.5}),
        plain(shell_side=changing("Water", 0.2, 1, 150)),
        plain(tube_side=changing("Water", 0.2, 3, 150), shell_side__inlet_temperature="20 C"),
    ]
    rated = [values, bent, crossed, kettle, *(hxopt.rate(case).to_dict()["values"] for case in others)]
    assert [name for name in values if all(x[name] is None for x in rated)] == []


def test_the_public_names_resolve_and_the_library_prints_nothing(capfd):
    assert all(callable(getattr(hxopt, name)) for name in hxopt.__all__)
    hxopt.optimise(ROOT / "configs" / "orc_preheater.toml", population=30, generations=20)
    assert capfd.readouterr() == ("", "")
