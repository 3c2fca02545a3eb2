"""The server lets no one else in, reads no file that it was not given, and leaves nothing behind."""

import json
import os
import signal
import stat
import sys
import time

import psutil
import pytest
from helpers import CONFIGS, DATA, cli
from served import served

from hxopt.support import caps

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
PRIVATE = "temperature [C],density [kg/m3],confidential\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("app")
    (folder / "private.csv").write_text(PRIVATE)
    (folder / "private.toml").write_text("confidential = 1")
    (folder / "browser").write_text(f'#!/bin/sh\necho "$1" > {folder}/.visited; mv {folder}/.visited {folder}/visited')
    (folder / "browser").chmod(stat.S_IRWXU)
    return folder


@pytest.fixture(scope="module")
def app(folder):
    with served(cwd=folder, env=os.environ | {"BROWSER": str(folder / "browser")}) as app:
        for _ in range(300):  # until the stand-in for a browser has come and gone
            time.sleep(0 if (folder / "visited").exists() and len(app.children()) == 1 else 0.1)
        yield app


@pytest.fixture(scope="module")
def methanol(app):
    return app.ask("open/example/methanol_cooler")["service"]


def messages(answer):
    return " ".join(fault["message"] for fault in answer["faults"])


def test_it_listens_on_loopback_only(app):
    processes = [psutil.Process(app.process.pid), *app.children()]
    sockets = [x.laddr for process in processes for x in process.net_connections() if x.status == "LISTEN"]
    assert sockets == [("127.0.0.1", app.port)]


def test_nothing_is_served_without_the_secret(app):
    assert len(app.path) > 32
    for start in ("/", app.path[:-2] + "/", app.path[:-1] + "x/", "/%C3%A9/", f"/x/..{app.path}"):
        for path in ("", "setup", "static/main.js", "plotly.js"):
            status, _, content = app.request(start + path)
            assert status == 403
            assert app.path[1:9] not in content.decode()
        assert app.request(f"{start}api/check", "{}")[0] == 403
    assert app.request("static/main.js")[0] == 200
    assert [app.request(f"static/{up}guard.py")[0] for up in ("../", "..%2f", "%2e%2e/")] == [404] * 3


def test_a_foreign_host_or_origin_is_refused(app):
    for host in ("other.example", f"other.example:{app.port}", f"127.0.0.1.other.example:{app.port}", "127.0.0.1:1"):
        assert app.request("", Host=host)[0] == 403
        assert app.request("api/check", "{}", Origin=f"http://{host}")[0] == 403
        assert app.request("api/check", "{}", Origin=f"http://{host}", Host=host)[0] == 403
    assert app.request("api/check", "{}", Origin="null")[0] == 403
    status, headers, _ = app.request("", Host=f"localhost:{app.port}", Origin=f"http://localhost:{app.port}")
    assert status == 200
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
    assert "Access-Control-Allow-Origin" not in headers


def test_the_browser_is_started_with_a_ticket_for_one_visit(app, folder):
    ticket = "/" + (folder / "visited").read_text().strip().rpartition("/")[2]
    assert ticket not in app.path
    assert app.request(ticket)[1]["Location"] == app.path
    assert app.request(ticket)[0] == 403


@pytest.mark.parametrize(
    "keys",
    [
        "hot_stream.fluid.file = '{}.csv'",
        "hot_stream.fluid.curve = '{}.csv'",
        "hot_stream.fluid.' FILE ' = '{}.csv'",
        "hot_stream.fluid.\"\\u0001file\" = '{}.csv'",
        "hot_stream.fluid.file = ['{}.csv']",
        "operating_points = [{{ name = 'x', hot_stream.fluid.file = '{}.csv' }}]",
        "practice = '{}.toml'",
        "Practice = '{}.toml'",
    ],
)
def test_a_case_reaches_no_file_that_was_not_given(app, methanol, folder, keys):
    for name in ("private", folder / "private"):
        draft = methanol | {"other": keys.format(name), "files": {f"{name}.csv": f"../../{name}.csv"}}
        for path in ("check", "rate", "search/design", "document/datasheet.pdf"):
            assert "have not given" in messages(app.ask(path, **draft))
        assert b"confidential" not in app.request("api/document/case.toml", json.dumps({"draft": draft}))[2]


def test_nor_does_a_run_folder_or_the_name_of_an_upload(app, folder):
    run = {name: (DATA / "run-format-1" / name).read_bytes() for name in ("run.json", "case.toml")}
    named = run["case.toml"].replace(b'fluid = "Water"', b'fluid = { file = "%b" }' % bytes(folder / "private.csv"))
    assert "names a file" in messages(app.upload("open/run", run | {"case.toml": named}))
    plant = {name: (DATA / "runs-5491a61" / "plant" / name).read_bytes() for name in run}
    inner = plant["run.json"].replace(b'fluid = \\"Water\\"', b"fluid = { file = 'private.csv' }")
    assert "names a file" in messages(app.upload("open/run", plant | {"run.json": inner}))
    assert "run.json is damaged" in messages(app.upload("open/run", run | {"run.json": b"[1"}))
    assert "run" in app.upload("open/run", run | {str(folder / "private.csv"): b"spoilt"})
    assert "files" in app.upload("files", {str(folder / "private.csv"): b"spoilt", "..": b"spoilt"})
    assert (folder / "private.csv").read_text() == PRIVATE


def test_the_size_limits_are_those_of_the_command_line(app, methanol):
    assert "limit of 1 MB" in messages(app.upload("open/case", {"big.toml": b"#" * (caps.CASE_FILE_BYTES + 1)}))
    assert "limit of 1 MB" in messages(app.ask("check", other="#" * (caps.CASE_FILE_BYTES + 1)))
    assert "limit of 5 MB" in messages(app.upload("files", {"big.csv": b"1" * (caps.TABLE_FILE_BYTES + 1)}))
    assert "nest deeper" in messages(app.ask("check", other="a = " + "[" * 5000))
    crowd = methanol | {"values": methanol["values"] | {"optimise.population": str(caps.POPULATION + 1)}}
    assert "within the limit" in messages(app.ask("search/front", **crowd))
    assert app.request("api/check", " " * 4_000_000)[0] == 413
    assert app.request("api/open/run", "", Content_Length=str(10**9))[0] == 413
    assert [app.request("api/check", body)[0] for body in ("[" * 100_000, '{"draft": 1}', b"\xff")] == [400] * 3


def test_a_port_in_use_and_a_missing_case_are_clear_errors(app, folder):
    for arguments, words in ((["--port", app.port], "choose another"), ([folder / "none.toml"], "cannot read")):
        before, result = psutil.Process().children(), cli("app", "--no-browser", *arguments)
        assert (result.exit_code, words in result.stderr) == (2, True)
        assert psutil.Process().children() == before


def test_cancel_ends_the_search_and_a_killed_search_is_reported(app, methanol):
    long = methanol | {"values": methanol["values"] | {"optimise.effort": "50"}}
    key, (searcher,) = app.searching(long), app.children()
    assert "under way" in messages(app.ask("search/design", **long))
    app.ask(f"searches/{key}/cancel")
    assert not searcher.is_running()
    assert app.ask(f"searches/{key}") == {"cancelled": True}

    key, (searcher,) = app.ask("search/design", **long)["search"], app.children()
    searcher.kill()
    while "faults" not in (answer := app.ask(f"searches/{key}")):
        time.sleep(0.05)
    assert "was killed" in messages(answer)
    app.searching(long)


def test_ctrl_c_during_a_search_leaves_no_process(app, methanol):
    if not json.loads(app.request("setup")[2])["search"]:
        app.searching(methanol | {"values": methanol["values"] | {"optimise.effort": "50"}})
    (searcher,) = app.children()
    app.process.send_signal(signal.SIGINT)
    assert app.process.wait(30) == 0
    assert not searcher.is_running()


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_nor_does_another_signal(name, tmp_path):
    with served("--no-browser", CONFIGS / "air_cooler.toml", env=os.environ | {"TMPDIR": str(tmp_path)}) as app:
        assert json.loads(app.request("setup")[2])["start"]["service"]["form"] == "air"
        (searcher,) = app.children()
        app.process.send_signal(getattr(signal, name))
        app.process.wait(30)
        for _ in range(300):
            time.sleep(0.1 * _is_alive(searcher))
        assert not _is_alive(searcher)
        assert name == "SIGKILL" or not list(tmp_path.iterdir())


def _is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
