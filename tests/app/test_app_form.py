"""The form holds any case, and gives it back with its meaning."""

import tomllib
from typing import Annotated

import pytest
from helpers import CONFIGS, DATA, example, plain_data

import hxopt
from hxopt.app import form
from hxopt.app.draft import Draft, draft_of, draft_of_design
from hxopt.app.faults import placed
from hxopt.app.given import GivenFiles
from hxopt.app.opening import has_unit, open_case, open_uploads
from hxopt.case.fields import key
from hxopt.case.write import to_dict
from hxopt.units import kinds

FILES = [*CONFIGS.glob("*.toml"), *DATA.glob("published/*_*.toml"), *DATA.glob("air/*"), *DATA.glob("run*/pick.toml")]
CASES = sorted(path for path in FILES if "[cycle" not in path.read_text("utf-8"))
METHANOL = draft_of(tomllib.loads((CONFIGS / "methanol_cooler.toml").read_text("utf-8")))
TABLE = b"temperature [C],density [kg/m3],specific heat [J/kg/K],conductivity [W/m/K],viscosity [cP]\n%s"
TABLE %= b"20,900,2000,0.14,9\n120,850,2200,0.13,2\n"


@pytest.fixture
def given(tmp_path):
    (tmp_path / "given").mkdir()
    return GivenFiles(tmp_path / "given")


def opened_draft(opened):
    return Draft(**opened.get("unit") or opened["service"])


def changed(other="", **values):
    typed = {name.replace("__", "."): text for name, text in values.items()}
    return Draft(values=METHANOL.values | typed, other=other)


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_a_case_keeps_its_meaning_through_the_form_and_the_saved_file(path, given):
    case, draft = hxopt.load_case(path), opened_draft(open_case(path, given))
    for again in (draft.case(given), hxopt.load_case(tomllib.loads(draft.toml(given)))):
        assert to_dict(again) == to_dict(case)
        assert again.geometry.model_fields_set == case.geometry.model_fields_set  # what a search holds


def test_a_new_key_needs_no_second_declaration():
    class Newer(type(example("mill_oil_cooler").geometry)):
        skirt_height: Annotated[float, key(kinds.LENGTH, "of the skirt")] = 0.25

    field = form.fields_of("geometry", Newer)[-1]
    assert (field.name, field.hint, field.default) == ("geometry.skirt_height", "of the skirt", "250 mm")


def test_the_first_fields_are_few_and_enough_for_a_design():
    groups = form.forms()["heat"].groups
    first = {field.name for group in groups if group.table.endswith("stream") for field in group.fields if field.first}
    assert len(first) == 14
    assert METHANOL.values.keys() - first == {"title", "cold_stream.cleaning"}


def test_a_design_is_shown_in_the_readers_units_without_a_change(given):
    inches = {"geometry.tube_diameter": "0.75 in", "shell_side.inlet_pressure": "150 psig"}
    case = hxopt.load_case(plain_data(), inches)
    draft = draft_of_design(case, "us")
    assert draft.values.items() >= (inches | {"geometry.shell_diameter": "400 mm"}).items()
    assert "costs.scrap" not in draft.values
    assert to_dict(draft.case(given)) == to_dict(case)


def test_lists_mixtures_and_decimal_commas(given):
    oil = {"fluid": "", "fluid__api_gravity": "34", "fluid__temperature": "40 C;100 C"}
    oil |= {"fluid__kinematic_viscosity": "4,5 cSt, 1,6 cSt"}
    case = changed(**{f"hot_stream__{name}": text for name, text in oil.items()}).case(given)
    assert case.shell_side.fluid.kinematic_viscosity == (4.5e-6, 1.6e-6)
    gas = changed(hot_stream__fluid="", hot_stream__fluid__mole_fractions="N2 = 0.8, Argon = 0.2").case(given)
    assert dict(gas.shell_side.fluid.mole_fractions) == {"Nitrogen": 0.8, "Argon": 0.2}


@pytest.mark.parametrize(
    ("draft", "boxes"),
    [
        (changed(hot_stream__mass_flow="5 bar"), ["hot_stream.mass_flow"]),
        (changed(cold_stream__fluid="watr"), ["cold_stream.fluid"]),
        (changed(cold_stream__inlet_pressure=""), ["cold_stream.inlet_pressure"]),
        (changed(cold_stream__outlet_temperature=""), ["cold_stream.mass_flow"]),
        (changed(hot_stream__volume_flow="1 m3/h"), ["hot_stream.mass_flow", "hot_stream.volume_flow"]),
        (changed(hot_stream__inlet_temperature="5 C"), ["hot_stream.inlet_temperature"]),
        (changed(hot_stream__fluid__density="1 kg/m3"), ["hot_stream.fluid.density"]),
        (changed(hot_stream__fluid__file="oil.csv"), ["hot_stream.fluid.file"]),
        (changed(construction__material="cheese"), ["construction.material"]),
        (changed(limits__area__max="3 kg"), ["limits.area.min", "limits.area.max"]),
        (changed(optimise__minimise="luck"), ["optimise.minimise"]),
        (changed(margin="a lot"), ["margin"]),
        (changed(other="[geometry\n"), ["other"]),
        (changed(other="[geometry]\nbafle_cut = 1"), ["other"]),
        (changed(other="[hot_stream]\nmass_flow = '1 kg/s'"), ["hot_stream.mass_flow"]),
    ],
)
def test_an_error_stands_at_its_field(draft, boxes, given):
    with pytest.raises(hxopt.CaseError) as error:
        draft.case(given)
    assert [placed(line, form.forms()["heat"])["boxes"] for line in str(error.value).splitlines()] == [boxes]


def test_the_remedy_for_a_search_is_worded_for_the_form():
    line = 'The smallest change is --set "hot_stream.allowed_pressure_drop=1 bar" --set "limits.area.max=9 m2"'
    fault = placed(line, form.forms()["heat"])
    assert fault["message"].endswith(" is hot_stream.allowed_pressure_drop = 1 bar, limits.area.max = 9 m2")
    assert fault["boxes"] == ["hot_stream.allowed_pressure_drop"]


def test_a_case_opens_for_rating_only_with_a_whole_geometry():
    whole = plain_data()
    assert has_unit(whole)
    assert not has_unit(whole | {"geometry": {"shell_diameter": "400 mm", "tube_length": "3 m"}})
    assert not has_unit(whole | {"optimise": {"variables": {"layout": {"choices": [30, 90]}}}})


def test_a_saved_case_holds_the_table_that_was_given(given, tmp_path):
    text = changed(hot_stream__fluid="", hot_stream__fluid__file="data/oil.csv").toml(given)
    draft = opened_draft(open_uploads({"case.toml": text.encode(), "oil.csv": TABLE}, given))
    saved = hxopt.load_case(tomllib.loads(draft.toml(given)))
    assert saved.shell_side.fluid.density == (900, 850)
    assert to_dict(saved) == to_dict(draft.case(given))


def test_one_file_never_stands_for_two_of_the_same_name(given):
    files = {"hot_stream__fluid__file": "a/oil.csv", "cold_stream__fluid__file": "b/oil.csv"}
    text = changed(hot_stream__fluid="", cold_stream__fluid="", **files).toml(given)
    assert opened_draft(open_uploads({"case.toml": text.encode(), "oil.csv": TABLE}, given)).files == {}


def test_the_command_lines_case_brings_only_the_files_in_its_folder(given, tmp_path):
    (folder := tmp_path / "job").mkdir()
    for path in (tmp_path / "outside.csv", folder / "inside.csv"):
        path.write_bytes(TABLE)
    (folder / "link.csv").symlink_to(tmp_path / "outside.csv")
    for name in ("inside.csv", "../outside.csv", str(tmp_path / "outside.csv"), "link.csv"):
        (folder / "case.toml").write_text(changed(hot_stream__fluid="", hot_stream__fluid__file=name).toml(given))
        assert list(opened_draft(open_case(folder / "case.toml", given)).files) == [name] * (name == "inside.csv")
