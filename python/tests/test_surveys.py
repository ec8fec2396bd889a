import pickle
from fractions import Fraction
from pathlib import Path

import polars as pl
import pytest
import sympy

import satotate
from satotate import Curve, Results

FAMILY = """
name = "family"
bound = 1024

[[family]]
name = "order 4"
equation = "y^2 = x^7 + a*x^5 + b*x"
parameters = { a = "-2..2", b = [1, "1/2"] }
"""
TABLES = ["curves", "moments", "densities", "matches", "histograms", "convergence"]


def test_a_file_a_dict_and_the_command_give_the_same_tables(command):
    Path("family.toml").write_text(FAMILY)
    assert command("run", "family.toml", "--out", "by-command").returncode == 0
    x, a, b = sympy.symbols("x a b")
    family = {
        "name": "order 4",
        "equation": x**7 + a * x**5 + b * x,
        "parameters": {"a": range(-2, 3), "b": [1, Fraction(1, 2)]},
    }
    by_file = satotate.run("family.toml")
    by_dict = satotate.run({"name": "family", "bound": 2**10, "family": [family]}, "by-dict")
    assert by_file.path == Path("results/family").resolve()
    for name in TABLES:
        expected = pl.read_parquet(f"by-command/{name}.parquet")
        for results in (by_file, Results("by-command"), pickle.loads(pickle.dumps(by_file))):
            assert getattr(results, name).schema == expected.schema
            assert getattr(results, name).equals(expected)
    assert by_dict.moments.equals(by_file.moments)
    assert by_dict.lpolys.equals(pl.read_parquet("by-command/lpolys/*.parquet"))
    assert command("verify", "by-dict").returncode == 0


def test_an_iterable_of_curves_is_run_and_extended(oracle):
    curves = [oracle["C1"][0], oracle["C2"][0].equations]
    first = satotate.run(iter(curves), "out", bound=100, name='a "name"')
    assert first.name == 'a "name"'
    assert first.curves["status"].to_list() == ["complete", "complete"]
    results = satotate.run(first, bound=256)
    assert results.lpolys_of("1").rows() == [row for row in oracle["C2"][1] if row[0] < 256]
    assert results.curve("1") == oracle["C2"][0]
    assert results["0"].label == "1.6.A.1.1a"
    assert satotate.identify(results, curve="0").label == "1.6.A.1.1a"
    assert "<html" in results.report().read_text()
    with pytest.raises(ValueError, match="no curve"):
        results["2"]
    with pytest.raises(ValueError, match=r'curve "2": singular'):
        satotate.run([*curves, "y^2 = x^8"], "out", bound=100)


def test_a_released_folder_opens(root):
    folder = root / "tests/fixtures/released/results"
    results = Results(folder)
    assert results.curves.equals(pl.read_parquet(folder / "curves.parquet"))
    complete = results.curves.filter(status="complete").row(0, named=True)
    assert results[complete["curve"]].label == complete["label"]
    assert "<svg" in results._repr_html_()


def test_a_failed_expectation_warns():
    curve = {"equation": Curve("x^7 - x + 1"), "expect": satotate.Group("U(3)")}
    with pytest.warns(satotate.SurveyWarning, match="EXPECTATION FAILED"):
        assert satotate.run([curve], bound=256).curves.height == 1


def test_mistakes_have_the_commands_message(command):
    Path("bad.toml").write_text(FAMILY.replace("bound", "bond"))
    with pytest.raises(ValueError) as caught:
        satotate.run("bad.toml")
    assert command("run", "bad.toml").stderr == f"error: {caught.value}\n"
    with pytest.raises(ValueError, match="bond"):
        satotate.run({"bond": 100, "curve": ["x^7 + 1"]})
    with pytest.raises(ValueError, match="bound"):
        satotate.run(["x^7 + 1"])
    with pytest.raises(ValueError, match="no folder"):
        Results("absent")
    assert not Path("results").exists()
