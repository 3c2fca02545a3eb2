import ast

import pytest
from helpers import ROOT, plain

import hxopt
from hxopt.case.sections import Methods
from hxopt.quantities import QUANTITIES
from hxopt.thermal.shell_side import SHELL_METHODS
from hxopt.thermal.tube_side import FRICTION_LAWS, TUBE_METHODS

# Each may import only those before it.
ORDER = [
    "errors",
    "caps",
    "arrays",
    "compiled",
    "memory",
    "jsonable",
    "files",
    "cache",
    "units",
    "quantities",
    "case",
    "fluids",
    "geometry",
    "thermal",
    "mechanical",
    "cost",
    "evaluation",
    "search",
    "concept",
    "output",
    "cli",
]


@pytest.mark.parametrize("name", ORDER)
def test_imports_point_one_way(name):
    package = ROOT / "src" / "hxopt"
    files = [*package.glob(f"{name}.py"), *package.glob(f"{name}/*.py")]
    nodes = [
        node
        for path in files
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom)
    ]
    imported = {node.module.split(".")[1] for node in nodes if node.module.startswith("hxopt.")}
    assert files and imported <= set(ORDER[: ORDER.index(name) + 1])


def test_no_module_reaches_into_another_s_private_names():
    for path in (ROOT / "src" / "hxopt").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
        own = {node.attr for node in attributes if getattr(node.value, "id", "") in ("self", "cls")}
        own |= {node.id for node in nodes if isinstance(node, ast.Name)}
        used = {node.attr for node in attributes}
        imported = {node.name for node in nodes if isinstance(node, ast.alias)}
        private = {name for name in (used - own) | imported if name.startswith("_") and not name.endswith("__")}
        assert private <= {"_asdict", "_fields"}, path


def test_a_case_can_name_every_registered_method():
    choices = [Methods.declared()[name].choices for name in ("shell_side", "tube_side", "tube_friction")]
    assert choices == [tuple(registry) for registry in (SHELL_METHODS, TUBE_METHODS, FRICTION_LAWS)]


def test_every_declared_quantity_gets_a_value():
    gas = {"shell_side__fluid": "nitrogen", "shell_side__mass_flow": "2 kg/s", "tube_side__fluid": "water"}
    values = hxopt.rate(plain(**gas, duty="50 kW", costs__heat_value="0.1 EUR/kWh")).to_dict()["values"]
    assert [name for name in QUANTITIES if values[name] is None] == []


def test_the_public_names_resolve_and_the_library_prints_nothing(capfd):
    assert all(callable(getattr(hxopt, name)) for name in hxopt.__all__)
    hxopt.optimise(ROOT / "configs" / "orc_preheater.toml", population=30, generations=20)
    assert capfd.readouterr() == ("", "")
