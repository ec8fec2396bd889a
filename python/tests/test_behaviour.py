"""Threads, signals, forks and notebooks. A time limit here only turns a hang into a failure."""

import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest
from jupyter_client.manager import start_new_kernel

import satotate
from satotate import Curve

HANG = 120
GENERIC = "y^2 = x^7 - x + 1"
SURVEY = f'name = "s"\nbound = "2^19"\n[[curve]]\nname = "c"\nequation = "{GENERIC}"\n'


def interrupt_when(is_ready):
    """Sends Ctrl-C from a Python thread, which can run only if the interpreter lock is released."""

    def watch():
        while not is_ready():
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    return thread


def has_journal(folder):
    return any(path.stat().st_size > 10_000 for path in Path(folder).glob(".satotate/work/jour*"))


@pytest.mark.parametrize(
    "hours_of_work",
    [
        lambda curve: curve.lpolys(2**27, memory="100G"),
        lambda curve: list(curve.iter_lpolys(2**27, memory="100G")),
        lambda curve: curve.identify(2**27, memory="100G"),
        lambda curve: [curve.lpolynomial(4_294_967_291) for _ in range(1000)],
    ],
)
def test_ctrl_c_stops_the_work_and_its_threads(hours_of_work):
    curve = Curve(GENERIC)
    threads_before = set(os.listdir("/proc/self/task"))
    start = time.process_time()
    watcher = interrupt_when(lambda: time.process_time() > start + 0.5)
    with pytest.raises(KeyboardInterrupt):
        hours_of_work(curve)
    watcher.join()
    # The next call first waits for the stopped one.
    assert curve.lpolys(100).height == 24
    deadline = time.monotonic() + HANG
    while set(os.listdir("/proc/self/task")) - threads_before and time.monotonic() < deadline:
        time.sleep(0.01)
    assert set(os.listdir("/proc/self/task")) <= threads_before


def test_an_interrupted_survey_resumes_to_the_same_tables():
    Path("s.toml").write_text(SURVEY)
    interrupt_when(lambda: has_journal("stopped"))
    with pytest.raises(KeyboardInterrupt):
        satotate.run("s.toml", "stopped")
    with pytest.raises(RuntimeError, match="not finished"):
        satotate.Results("stopped")
    assert has_journal("stopped")
    satotate.run("s.toml", "stopped")
    satotate.run("s.toml", "whole")
    assert Path("stopped/manifest.toml").read_text() == Path("whole/manifest.toml").read_text()


def test_the_command_dies_of_ctrl_c_and_says_how_to_go_on():
    Path("s.toml").write_text(SURVEY.replace("2^19", "2^21"))
    arguments = [sys.executable, "-m", "satotate", "run", "s.toml"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        while not has_journal("results/s") and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert "To go on: satotate run s.toml" in process.communicate(timeout=HANG)[1]
    assert process.returncode == -signal.SIGINT


def test_the_command_counts_the_interpreter_in_its_memory(command):
    arguments = ["lpolys", "--equation", GENERIC, "--bound", "2^19", "--timings", "--memory"]
    refused = command(*arguments, "20M")
    assert refused.returncode == 2
    assert "the limit is 20 MB" in refused.stderr
    needed = int(re.search(r"needs about (\d+) MB", refused.stderr)[1])
    peak = int(re.search(r"peak_memory=(\d+)", command(*arguments, f"{needed}M").stderr)[1])
    assert peak <= needed * 10**6


def test_a_cluster_job_starts_the_same_command(command):
    Path("s.toml").write_text(SURVEY)
    script = command("submit", "s.toml", "--shards", "2", "--print").stdout
    program = re.search(r"exec (.*python.* -m satotate) run", script)[1]
    Path("satotate.py").write_text("raise SystemExit('hidden')")
    version = subprocess.run([*program.split(), "--version"], capture_output=True, text=True)
    assert version.stdout == f"satotate {satotate.__version__}\n"


def everything(name):
    curve = Curve("y^2 = x^7 + 1")
    results = satotate.run([curve], name, bound=2**10)
    tables = [curve.lpolys(2**13), results.curves, results.lpolys, satotate.Results(name).moments]
    assert "<svg" in results._repr_html_()
    return [*tables, results["0"].moments, satotate.Group("U(3)").moments], curve.identify()


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_after_every_kind_of_work():
    tables, verdict = everything("parent")
    # This starts the threads of Python's polars, which a child lacks.
    assert tables[0].filter(p=3).height == 1
    with multiprocessing.get_context("fork").Pool(2) as pool:
        for theirs, their_verdict in pool.map_async(everything, ["one", "two"]).get(HANG):
            assert all(a.equals(b) for a, b in zip(theirs, tables, strict=True))
            assert their_verdict == verdict


def test_progress_is_shown_only_where_it_is_wanted(capsys, monkeypatch):
    monkeypatch.setattr("satotate._work._DELAY_SECONDS", 0)
    Curve(GENERIC).lpolys(2**12)
    assert capsys.readouterr().err == ""
    Curve(GENERIC).lpolys(2**18, progress=True)
    assert re.search(r"\d%\|.*so far", capsys.readouterr().err)


def test_a_kernel_shows_tables_and_plots_and_text_stays_text():
    manager, client = start_new_kernel(startup_timeout=HANG)
    shown = []

    def collect(message):
        shown.append(message["content"].get("data", {}).get("text/html", ""))

    try:
        for code in [
            "import satotate; satotate.Curve('x^7 + 1').identify()",
            "satotate.run([{'name': '<b>$x$', 'equation': 'x^7 + 1'}], bound=2**12)",
        ]:
            reply = client.execute_interactive(code, timeout=HANG, output_hook=collect)
            assert reply["content"]["status"] == "ok"
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    verdict, folder = (ElementTree.fromstring(html) for html in shown if html)
    for page in (verdict, folder):
        assert any("1.6.H.6.2a" in (cell.text or "") for cell in page.iter("td"))
        assert len(list(page.iter("{http://www.w3.org/2000/svg}rect"))) >= 1
    assert "<b>$x$" in [cell.text for cell in folder.iter("td")]
