"""How quickly the page answers. python benchmarks/app.py [--cold]; it needs Chromium, and takes two minutes.

With --cold, hxopt starts with nothing compiled and nothing cached, as after an install.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from statistics import median

import psutil
from playwright.sync_api import sync_playwright

HXOPT = [sys.executable, "-m", "hxopt"]
# From the change of a box to the frame that shows the new figures, by the browser's clock.
EDIT = """([name, text]) => new Promise((resolve) => {
  const box = document.getElementById(name), start = performance.now();
  const painted = () => requestAnimationFrame(() => setTimeout(() => resolve((performance.now() - start) / 1000)));
  new MutationObserver(painted).observe(document.getElementById("figures"), { childList: true });
  box.value = text;
  box.dispatchEvent(new Event("change"));
})"""
EDITS = {
    "methanol_cooler": {"geometry.baffle_spacing": ("{} mm", 500), "hot_stream.inlet_pressure": ("{} kPa", 510)},
    "air_cooler": {"geometry.face_velocity": ("{}e-2 m/s", 240)},
    "steam_heater": {"cold_stream.mass_flow": ("{}0 kg/h", 3500)},
}


def cpu_seconds(app):
    server = psutil.Process(app.pid)
    return sum(sum(process.cpu_times()[:2]) for process in (server, *server.children()))


def design(app, page, example):
    """A short search, so that any wait for the compiler stands out."""
    page.click("#show-examples")
    page.click(f"[data-example={example}]")
    page.wait_for_selector("dialog", state="hidden")
    page.evaluate("""Object.assign(document.getElementById("optimise.effort"), { value: 0.2 }).onchange()""")
    start = cpu_seconds(app)
    page.click("#start-design")
    page.wait_for_selector("#runners table")
    return cpu_seconds(app) - start


def on_the_command_line(page, environment):
    with page.expect_download() as arrived:
        page.click("[data-document='case.toml']")
    start = time.perf_counter()
    subprocess.run([*HXOPT, "rate", arrived.value.path()], capture_output=True, check=True, env=environment)
    return time.perf_counter() - start


def edits(page, example, environment):
    page.click("#change")
    page.wait_for_selector("#figures div")
    command = on_the_command_line(page, environment)
    for name, (text, value) in EDITS[example].items():
        seconds = [page.evaluate(EDIT, [name, text.format(value + 3 * step)]) for step in range(9)]
        ratio = command / median(seconds)
        print(
            f"  {name}: {median(seconds):.2f} s, at most {max(seconds):.2f} s; `rate` takes {ratio:.0f} times as long"
        )


def main(environment):
    start = time.perf_counter()
    with (
        subprocess.Popen([*HXOPT, "app", "--no-browser"], stdout=subprocess.PIPE, text=True, env=environment) as app,
        sync_playwright() as playwright,
    ):
        try:
            address = app.stdout.readline().strip()
            print(f"The address comes after {time.perf_counter() - start:.1f} s", flush=True)
            quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]
            page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet).new_page()
            page.set_default_timeout(600_000)
            page.goto(address)
            while not page.evaluate("fetch('setup').then((x) => x.json()).then((x) => x.ready)"):
                time.sleep(0.5)
            print(f"The model is ready after {cpu_seconds(app):.1f} s of CPU", flush=True)
            for example in EDITS:
                first, second = design(app, page, example), design(app, page, example)
                print(f"{example}: the first design takes {first:.1f} s of CPU, {first / second:.2f} times the second")
                edits(page, example, environment)
        finally:
            app.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(os.environ | dict.fromkeys(("HXOPT_CACHE", "NUMBA_CACHE_DIR") * ("--cold" in sys.argv), folder))
