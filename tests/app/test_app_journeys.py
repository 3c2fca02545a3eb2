"""The page in a real browser, as its users work with it."""

import re
import shutil
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest
from helpers import CONFIGS, DATA, cli_json
from playwright.sync_api import expect, sync_playwright
from served import served

import hxopt
from hxopt.figures.display import Display

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(not BROWSER, reason="no Chromium on the PATH")
PATIENCE = 200_000  # ms; the first search may have to compile the model
HOSTILE = '=1+1</script><img src=x onerror="document.title=1"><b id="injected">'
HOT = {"Fluid": "methanol", "Mass flow": "100 t/h", "Inlet temperature": "95", "Outlet temperature": "104 F"}
HOT |= {"Inlet pressure": "4 barg", "Allowed pressure drop": "70 kPa"}


@pytest.fixture(scope="module")
def app():
    with served("--no-browser") as app:
        yield app


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        yield playwright.chromium.launch(executable_path=BROWSER, args=[*quiet, "--disable-gpu"])


@pytest.fixture
def page(app, browser):
    """It must raise no error, ask for nothing outside its own address, and fit a laptop's window."""
    page, trouble = browser.new_page(viewport={"width": 1366, "height": 700}), []
    page.set_default_timeout(PATIENCE)
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("request", lambda asked: asked.url.startswith((app.address, "data:", "blob:")) or trouble.append(asked.url))
    page.goto(app.address)
    page.wait_for_selector("body[data-ready]")
    yield page
    assert page.evaluate("document.documentElement.scrollWidth") <= 1366
    page.close()
    assert trouble == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def field(page, group, label):
    return page.get_by_role("group", name=group, exact=True).get_by_label(label, exact=True).first


def fill(page, group, values):
    for label, text in values.items():
        (box := field(page, group, label)).fill(text)
        box.press("Enter")


def set_search(page, **settings):
    page.click("summary:has-text('Objectives and search')")
    page.get_by_role("group", name="Objectives and search").get_by_text("More").click()
    fill(page, "Objectives and search", {name.capitalize(): str(x) for name, x in settings.items()})


def open_example(page, title):
    press(page, "Examples")
    press(page, title)
    expect(page.locator("dialog")).to_be_hidden()


def choose(page, button, *paths):
    with page.expect_file_chooser() as chooser:
        press(page, button)
    chooser.value.set_files(paths)


def download(page, folder, name):
    with page.expect_download() as arrived:
        page.click("#save-run" if name == "run.zip" else f"[data-document='{name}']")
    assert arrived.value.suggested_filename.endswith(name)
    arrived.value.save_as(folder / name)
    return folder / name


def tile(page, name):
    return page.locator(f"#figures div:has(dt:text-is('{name}')) dd")


def shown(name, value, system="metric"):
    return Display(system).text(name, value)


def test_from_an_empty_page_to_a_datasheet_and_a_change(page, tmp_path):
    expect(page.locator("#fluids option[value='MEG-30%']")).to_have_text(re.compile("ethylene glycol"))
    press(page, "Design")
    expect(field(page, "Hot stream", "Fluid")).to_be_focused()
    expect(field(page, "Cold stream", "Inlet pressure")).to_have_accessible_description(re.compile("is missing"))
    fill(page, "Hot stream", HOT)
    expect(field(page, "Hot stream", "Inlet temperature")).to_have_value("95 °C")
    field(page, "Cold stream", "Fluid").focus()
    for text in ("water", "", "25", "40", "4", "0,7"):  # by the keyboard alone
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    set_search(page, effort=0.03)
    typed = download(page, tmp_path, "case.toml")
    press(page, "Design")

    expect(page.locator("#runners th").nth(2)).to_have_text("no. 1")
    run = hxopt.design(typed)
    assert run.case.tube_side.allowed_pressure_drop == run.case.shell_side.allowed_pressure_drop == 70e3
    prices = page.locator("#runners tr").nth(1).locator("td").all_inner_texts()[1:]
    assert prices == [shown("budget_price", price) for price in run.front.budget_price]
    page.locator("#runners th").nth(2).click()
    assert download(page, tmp_path, "datasheet.pdf").read_bytes().startswith(b"%PDF")
    assert b"ENTITIES" in download(page, tmp_path, "drawing.dxf").read_bytes()
    second = cli_json("rate", download(page, tmp_path, "case.toml"))["values"]
    assert second["budget_price"] == pytest.approx(run.front.budget_price[1], rel=1e-6)

    press(page, "Change this design")
    expect(tile(page, "duty").first).to_have_text(shown("duty", second["duty"]))
    fill(page, "Geometry", {"Baffle spacing": "150"})
    fill(page, "Hot stream", {"Mass flow": "110 t/h"})
    changes = {"baffle_spacing": "150 mm", "hot_stream.mass_flow": "110 t/h"}
    rating = hxopt.rate(hxopt.load_case(tmp_path / "case.toml", changes))
    in_shell = "hot" if rating["hot_side"] == "shell" else "cold"
    for _ in ("as typed", "after a reload"):
        now, was = (shown("shell_pressure_drop", x["shell_pressure_drop"]) for x in (rating, second))
        expect(tile(page, "shell pressure drop")).to_contain_text([now, f"was {was}"])
        expect(page.locator(f"#limits .VIOLATED:has-text('{in_shell} pressure drop')")).to_contain_text(f"was {was}")
        drawn = [re.compile(f"{x['baffle_count']} baffles") for x in (rating, second)]
        expect(page.locator("#comparison svg")).to_contain_text(drawn)
        page.reload()
    assert cli_json("rate", download(page, tmp_path, "case.toml"))["values"]["duty"] == rating["duty"]
    page.locator("#curves").scroll_into_view_if_needed()
    expect(page.locator("#curves .trace")).to_have_count(2)
    press(page, "Undo all changes")
    expect(tile(page, "duty")).to_have_text([shown("duty", second["duty"]), ""])


@pytest.mark.slow
def test_an_air_cooler_after_a_cancelled_search(page, tmp_path):
    page.get_by_label("Air cooler").check()
    fill(page, "Hot stream", HOT | {"Outlet temperature": "60"})
    fill(page, "Air", {"Inlet temperature": "30"})
    set_search(page, effort=50)
    press(page, "Design")
    page.wait_for_selector("progress[value]")
    page.reload()
    open_example(page, "Mill oil cooler")  # the page works on while it searches
    expect(tile(page, "area").first).to_contain_text("m²")
    expect(page.get_by_role("progressbar")).to_be_visible()
    press(page, "Cancel")
    expect(page.locator("#notice")).to_contain_text("cancelled")

    page.click("nav >> text=Streams")
    set_search(page, effort=0.02)
    press(page, "Design")
    press(page, "Change this design")
    fill(page, "Geometry", {"Face velocity": "1.1"})
    rating = hxopt.rate(download(page, tmp_path, "case.toml"))
    assert rating["face_velocity"] == 1.1
    expect(tile(page, "fan power")).to_contain_text([shown("fan_power", rating["fan_power"]), "was"])


def test_a_front_a_pick_from_it_and_its_run_folder(page, tmp_path):
    open_example(page, "ORC preheater")
    set_search(page, population=12, generations=8)
    typed = download(page, tmp_path, "case.toml")
    press(page, "Run a front")
    expect(page.locator("#shown-title")).to_contain_text("the pick")
    run = hxopt.optimise(typed)
    page.wait_for_selector("#front > img", state="attached")  # the chart has settled
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#shown-title")).to_have_text(f"Design {run.pick_index - 1}")
    chosen = hxopt.rate(download(page, tmp_path, "case.toml"))
    assert chosen["cost"] == pytest.approx(run.front.cost[run.pick_index - 1], rel=1e-6)
    zipfile.ZipFile(download(page, tmp_path, "run.zip")).extractall(tmp_path)
    assert cli_json("pick", tmp_path / "run")["front"]["cost"] == run.front.cost.tolist()


def test_an_error_stands_at_its_field_and_nothing_typed_is_lost(page):
    open_example(page, "Mill oil cooler")
    area = shown("area", hxopt.rate(CONFIGS / "mill_oil_cooler.toml")["area"], "us")
    page.select_option("#units", "us")
    expect(tile(page, "area").first).to_have_text(area)
    field(page, "Geometry", "Tube wall").fill("1 kg")  # and no Enter
    for _ in ("as typed", "after a reload"):
        expect(field(page, "Geometry", "Tube wall")).to_have_accessible_description(re.compile("write the length"))
        expect(page.locator("#state")).to_contain_text("Not rated")
        page.reload()
    press(page, "New")
    press(page, "Undo")
    expect(field(page, "Geometry", "Tube wall")).to_have_value("1 kg")
    fill(page, "Geometry", {"Tube wall": "1 mm"})
    expect(tile(page, "area").first).to_have_text(area)
    expect(page.locator("[aria-invalid]")).to_have_count(0)
    unlabelled = "[...document.querySelectorAll('input, select, textarea')].filter(x => !x.labels[0] && !x.ariaLabel)"
    assert page.evaluate(unlabelled) == []


def test_a_case_of_format_1_asks_for_its_table_and_its_text_stays_text(page, tmp_path):
    text = (CONFIGS / "shah_oil_cooler.toml").read_text("utf-8")
    fluid = f"fluid = {{ file = 'oil.csv', name = '{HOSTILE}', note = '{HOSTILE}' }}"
    text = re.sub("fluid = .*", fluid, re.sub("title = .*", f"title = '{HOSTILE}'", text), count=1)
    (tmp_path / "old.toml").write_text(text, "utf-8")
    header = "temperature [C],density [kg/m3],specific heat [J/kg/K],conductivity [W/m/K],viscosity [cP]"
    (tmp_path / "oil.csv").write_text(f"{header}\n20,870,2000,0.14,150\n90,830,2200,0.13,30\n")
    duty = shown("duty", hxopt.rate(tmp_path / "old.toml")["duty"])
    choose(page, "Open case", tmp_path / "old.toml")
    choose(page, "Choose the file", tmp_path / "oil.csv")
    expect(tile(page, "duty").first).to_have_text(duty)
    for place in ("#state", "#design-headline", "#warnings"):
        expect(page.locator(place)).to_contain_text(HOSTILE)
    fill(page, "Geometry", {"Tube wall": HOSTILE})
    expect(page.locator("[aria-invalid]")).to_have_count(1)
    assert (page.locator("#injected").count(), page.title()) == (0, "hxopt")

    choose(page, "Open case", tmp_path / "old.toml", tmp_path / "oil.csv")
    expect(page.locator("#state")).to_have_text(HOSTILE)
    drawing = ElementTree.parse(download(page, tmp_path, "drawing.svg"))
    assert [node.tag for node in drawing.iter() if re.search("script|img", node.tag)] == []
    cells = [cell for row in openpyxl.load_workbook(download(page, tmp_path, "datasheet.xlsx")).active for cell in row]
    assert {cell.data_type for cell in cells if "injected" in str(cell.value)} == {"s"}
    (tmp_path / "oil.csv").unlink()
    assert shown("duty", hxopt.rate(download(page, tmp_path, "case.toml"))["duty"]) == duty


@pytest.mark.slow
def test_stored_runs_open_and_a_plants_case_gets_a_clear_message(page):
    runs = DATA / "runs-5491a61"
    choose(page, "Open run folder", runs / "design")
    stored = shown("budget_price", hxopt.load_run(runs / "design").pick.budget_price)
    expect(page.locator("#pick-figures")).to_contain_text(stored)
    choose(page, "Open run folder", runs / "sweep")
    expect(page.frame_locator("#report").locator("#summary")).to_contain_text("4 points")
    choose(page, "Open run folder", runs / "plant")
    expect(page.frame_locator("#report").locator("h1")).to_contain_text("plant")
    press(page, "Change the preheater")
    expect(tile(page, "duty").first).to_contain_text("kW")
    choose(page, "Open case", CONFIGS / "orc_plant.toml")
    expect(page.locator("#notice")).to_contain_text("hxopt plant")
    choose(page, "Open run folder", DATA / "air")
    expect(page.locator("#notice")).to_contain_text("no finished run")
