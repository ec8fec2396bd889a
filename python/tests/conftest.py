"""The oracle of the Rust tests, and the command that came with the wheel."""

import csv
import re
import subprocess
import sys
from pathlib import Path

import pytest

import satotate

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    assert ROOT not in Path(satotate.__file__).parents, "test the wheel, not the checkout"
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def oracle():
    """For each name, the curve and its rows p, a1, a2, a3 from PARI and hypellfrob."""
    found = {}
    for section in (ROOT / "tests/fixtures/curves.toml").read_text().split("[[curve]]")[1:]:
        keys = dict(re.findall(r'^(name|f|g|equation) = "(.*)"$', section, re.MULTILINE))
        name = keys.pop("name")
        found[name] = (satotate.Curve(**keys), [])
    with open(ROOT / "tests/fixtures/lpolys.csv") as file:
        for name, *row in list(csv.reader(file))[1:]:
            found[name][1].append(tuple(map(int, row)))
    return found


@pytest.fixture(scope="session")
def command():
    def run(*arguments):
        program = Path(sys.executable).with_name("satotate")
        return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)

    return run
