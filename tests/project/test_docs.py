import re
import shlex
import shutil
from pathlib import Path

import generate
import pytest
import standard_problems
from helpers import CONFIGS, ROOT, cli

import hxopt

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"```(sh|python|toml)\n(.*?)```", re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_generated_tables_are_fresh_and_the_links_lead_somewhere(page):
    text = page.read_text("utf-8")
    assert generate.refreshed(text) == text, "run `make docs`"
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(CONFIGS, "configs")
    text, names = page.read_text("utf-8"), {}
    for block in BLOCK.finditer(text):
        if block[1] == "python":
            exec(block[2], names)
        elif block[1] == "toml":
            Path(re.findall(r"Save this as `(.*?)`", text[: block.start()])[-1]).write_text(block[2], "utf-8")
        for line in block[2].splitlines() if block[1] == "sh" else ():
            words, _, target = line.partition(" > ")
            brief = ["--effort", "0.1"] * words.startswith("hxopt design")
            result = cli(*shlex.split(words)[1:], *brief)
            assert result.exit_code == 0, f"{line}\n{result.stderr}"
            if target:
                Path(target).write_bytes(result.stdout_bytes)


def test_the_kerosene_problem_agrees_with_the_literatures_equations():
    sizes = {"shell_diameter": 0.565, "tube_diameter": 0.023, "baffle_spacing": 0.152}
    case = standard_problems.problem("kerosene_crude", "off, no nozzle losses")
    alike = {"methods.tube_side": "gnielinski", "construction.wall_conductivity": "5000 W/(m K)"}  # they have no wall
    rating = hxopt.size(hxopt.load_case(case, alike | {key: f"{x} m" for key, x in sizes.items()}))
    by_hand = standard_problems.kerosene_by_hand(*sizes.values(), rating["tube_count"])
    assert [rating[name] for name in ("total", "area", "overall_coefficient")] == pytest.approx(by_hand, rel=0.03)


def test_every_warning_code_is_in_the_manual():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "src").rglob("*.py"))
    codes = set(re.findall(r'Notice\(\s*"(\w+)"', source))
    manual = "".join(
        (ROOT / "docs" / name).read_text("utf-8")
        for name in ("commands.md", "phase-change.md", "mixtures.md", "air-coolers.md")
    )
    assert len(codes) > 20
    assert [code for code in codes if f"`{code}`" not in manual] == []
