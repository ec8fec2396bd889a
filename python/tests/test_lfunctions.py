import json
import pickle

import passagemath_schemes as sage
import pytest

import satotate
from satotate import Curve

FERMAT = Curve(f="X^4 + Y^4 + Z^4", g="X^2 + Y^2 + Z^2")


@pytest.fixture
def small(root):
    lines = (root / "tests/fixtures/lfunctions.jsonl").read_text().splitlines()
    return [found for found in map(json.loads, lines) if found["conductor"] < 10**9]


def curve_of(expected):
    return Curve(**{key: expected[key] for key in ("f", "g", "equation") if key in expected})


def test_the_oracle(small):
    assert len(small) == 9
    for expected in small:
        found = pickle.loads(pickle.dumps(curve_of(expected).lfunction()))
        factors = {int(p): factor for p, factor in expected["euler_factors"].items()}
        assert found.euler_factors == factors
        for key in ("conductor", "root_number", "rank", "leading_coefficient"):
            assert getattr(found, key) == pytest.approx(expected[key], rel=1e-9)
        assert str(found.conductor) in found._repr_html_()
        for p in found.proved:
            assert curve_of(expected).euler_factor(p) == factors[p]


def test_what_is_undecided_and_what_is_given():
    found = FERMAT.lfunction(limit=1e4)
    assert (found.conductor, found.euler_factors) == (None, {2: None, 3: [1, 3, 3, 1]})
    assert "at least 9" in found.undecided
    with pytest.raises(ValueError, match="not proved"):
        FERMAT.euler_factor(2)
    t = sage.PolynomialRing(sage.ZZ, "T").gen()
    for factor in ([1, 3, 3, 1], (1 + t) ** 3, "(1+T)^3"):
        assert FERMAT.lfunction(euler={3: factor}, conductor=2**18 * 27).root_number == 1
    assert "fails" in FERMAT.lfunction(euler={3: [1, 1]}, limit=1e8).undecided
    with pytest.raises(ValueError, match="Weil"):
        FERMAT.lfunction(euler={2: [1, 9]})


def test_series_and_files_are_the_commands(small, command):
    curve = curve_of(next(found for found in small if found["name"] == "shimura-82"))
    # The oracle's factor at 2 is 1 − T − T² + T³.
    assert curve.lseries(5, complete=True).filter(n=4)["c_n"].item() == 2
    assert curve.lseries(5, euler={2: [1, 1]}).filter(n=2)["c_n"].item() == -1
    printed = command("lseries", "--equation", curve.equations, "--terms", 100).stdout
    assert curve.lseries(100).write_csv() == printed
    printed = command("lfunction", curve.equations, "--format", "gp", "--terms", 500).stdout
    assert curve.lfunction_gp(terms=500) == printed


def test_a_survey(small):
    results = satotate.run(map(curve_of, small[:3]), bound=100, lfunction=True)
    assert results.lfunctions["conductor"].to_list() == [found["conductor"] for found in small[:3]]
    with pytest.raises(ValueError, match="lfunction = true"):
        _ = satotate.run([FERMAT], "plain", bound=100).lfunctions
