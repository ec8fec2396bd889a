import hashlib
import json
import pickle
import random
from fractions import Fraction

import pandas as pd
import polars as pl
import pytest
import sympy

import satotate
from satotate import Curve, Group, LPolynomial

GENERIC = "y^2 = x^7 - x + 1"
# Fité, Kedlaya and Sutherland proved its group, over Q and over Q(i).
UNITARY = "y^2 = x^7 + 3x^5 + 4x^3 + 2x"


def test_every_way_to_the_polynomials_gives_the_oracle(oracle):
    assert len(oracle) == 19
    for curve, rows in oracle.values():
        small = [row for row in rows if row[0] < 256]
        frame = curve.lpolys(256)
        assert frame.columns == ["p", "a1", "a2", "a3"]
        assert frame.rows() == small
        assert list(curve.iter_lpolys(256)) == small
        assert curve.lpolys("2^8", start=1e2).rows() == [row for row in small if row[0] >= 100]
        assert [curve.lpolynomial(row[0]) for row in rows] == rows
        assert Curve(curve.equations) == curve == pickle.loads(pickle.dumps(curve))


def test_an_iterator_over_many_batches_has_the_digest_of_pari(oracle, root):
    rows = oracle["fermat"][0].iter_lpolys(2**16, start=256, threads=2, memory="100M")
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    digest = hashlib.sha256(text.encode()).hexdigest()
    assert f"fermat,65536,6488,{digest}" in (root / "tests/fixtures/digests.csv").read_text()


def test_integers_are_exact():
    p = 4_294_967_291
    assert LPolynomial(p, -4410, 7_870_973_190, 0).coefficients()[4:] == [
        7_870_973_190 * p,
        -4410 * p * p,
        p**3,
    ]
    curve = Curve([10**5000 + 1, Fraction(1, 3), 0, 0, 0, 0, 0, 1], [])
    assert curve.equations == "y^2 = x^7 + 1/3*x + 1" + "0" * 4999 + "1"


def test_a_verdict_is_the_commands(command):
    found = Curve(UNITARY).identify()
    assert (found.label, found.verdict, found.quadratic_subfields) == ("1.6.B.2.1a", "proved", [-4])
    assert found.to_dict() == json.loads(command("identify", UNITARY, "--json").stdout)
    assert repr(found) + "\n" == command("identify", UNITARY).stdout
    assert found.group == Group("N(U(3))")
    assert found.matches["label"][0] == found.label
    assert pickle.loads(pickle.dumps(found)).moments.equals(found.moments)
    assert satotate.identify(UNITARY, field="x^2 + 1").label == "1.6.B.1.1a"


def test_moments_are_means_over_the_oracle(oracle):
    curve, rows = oracle["C2"]
    squares = [a1**2 / p for p, a1, _, _ in rows if p < 256]
    [value] = curve.moments(256).filter(i=2, j=0, k=0)["value"]
    assert value == pytest.approx(sum(squares) / len(squares), rel=1e-12)


def test_groups_have_their_published_statistics():
    assert len(set(Group.all())) == 410
    assert [Group("USp(6)").moment(i) for i in (2, 4, 6, 8)] == [1, 3, 15, 104]
    assert Group("U(3)").moments.filter(i=6, j=0, k=0)["value"].item() == 120
    assert Group("N(U(3))").densities["a1=0"] == Fraction(1, 2)
    assert Group("N(U(3))").component_group_id == (2, 1)
    assert pickle.loads(pickle.dumps(Group("U(3)"))).label == "1.6.B.1.1a"


def test_any_table_is_identified(tmp_path):
    frame = Curve(UNITARY).lpolys(2**11)
    rows = [LPolynomial(*row) for row in frame.rows()]
    frame.write_csv("table.csv")
    frame.write_parquet("table.parquet")
    t = sympy.Symbol("t")
    tables = [
        frame,
        frame.lazy(),
        frame.reverse(),
        pd.DataFrame(frame.to_dict(as_series=False)),
        pd.DataFrame([*rows, (2, None, None, None)], columns=frame.columns),
        frame.to_dict(as_series=False),
        frame.to_dicts(),
        iter(rows),
        {row.p: row.coefficients() for row in rows},
        [(row.p, sympy.Poly(row.coefficients(), t)) for row in rows],
        "table.csv",
        tmp_path / "table.parquet",
    ]
    for table in tables:
        found = satotate.identify(table)
        assert (found.label, found.primes) == ("1.6.B.2.1a", len(rows))
        assert "conditional" in found.reason

    other = Curve(GENERIC).lpolys(2**11).with_columns(curve=pl.lit("other"))
    both = pl.concat([frame.with_columns(curve=pl.lit("one")), other])
    assert satotate.identify(both, curve="other").label == "1.6.A.1.1a"
    with pytest.raises(ValueError, match="several curves"):
        satotate.identify(both)


def test_sympy_in_any_variables():
    t, alpha, beta, gamma = sympy.symbols("t alpha beta gamma")
    r = t**7 - t + 1
    for given in [r, sympy.Poly(r), r.subs(t, alpha), sympy.Eq(beta**2, r), alpha**2 - r]:
        assert Curve(given) == Curve(GENERIC)
    assert Curve(r / 2, t) == Curve("y^2 + x y = (x^7 - x + 1)/2")
    f, g = alpha**4 + 2 * beta**4 + 3 * gamma**4, alpha**2 + beta**2 + 5 * gamma**2
    expected = Curve(f="X^4 + 2Y^4 + 3Z^4", g="X^2 + Y^2 + 5Z^2")
    assert Curve(f=f, g=g) == Curve(g, f) == Curve(f=sympy.Eq(t**2, f), g=g) == expected
    # A quartic that lacks the first variable must not be shifted into it.
    lacking = Curve(f=beta**4 + 3 * gamma**4, g=g)
    assert lacking == Curve(f="Y^4 + 3Z^4", g="X^2 + Y^2 + 5Z^2")


@pytest.mark.parametrize("text", ["y^2 = x^8", "y^2 = x^5 + 1", "x^7 + ", "x^7 + 0.333", ""])
def test_a_bad_curve_has_the_commands_message(text, command):
    with pytest.raises(ValueError) as caught:
        Curve(text)
    assert command("identify", "--equation", text).stderr == f"error: {caught.value}\n"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda c: c.lpolys(2**33), "exceeds the limit of 2\\^32"),
        (lambda c: c.lpolys(-1), "not a whole number"),
        (lambda c: c.lpolys(10.5), "not a whole number"),
        (lambda c: c.lpolys(None), "not a whole number"),
        (lambda c: c.iter_lpolys(10, start=20), "above the bound"),
        (lambda c: c.lpolys(100, threads=0), "threads"),
        (lambda c: c.lpolys(100, memory="lots"), "lots"),
        (lambda c: c.lpolys(2**20, memory="2M"), "needs about"),
        (lambda c: c.lpolynomial(9), "9 is not an odd prime"),
        (lambda c: c.lpolynomial(2**70), "not an odd prime"),
        (lambda c: c.lpolynomial(7), "bad reduction at 7"),
        (lambda c: c.identify(3), "no odd prime"),
        (lambda c: c.identify(field="x^2 - 1"), "reducible"),
        (lambda c: c.identify(100).plot("pie"), "no figure"),
        (lambda c: c.identify(100).plot(coefficients=[4]), "no coefficient 4"),
        (lambda _: Curve(), "give a whole curve"),
        (lambda _: Curve(f="X^4"), "give a whole curve"),
        (lambda _: Curve(object()), "not a curve"),
        (lambda _: Curve(sympy.Poly("x**7 + 1", modulus=5)), "rational numbers"),
        (lambda _: Curve([1.5, 0, 0, 0, 0, 0, 0, 1], []), "1.5"),
        (lambda _: Group("USp(7)"), "no group is called"),
        (lambda _: Group("USp(6)").moment(14), "not tabulated"),
        (lambda _: satotate.identify([(3, 0, 0, 0), (5, 100, 0, 0)]), "row 2: .*Weil"),
        (lambda _: satotate.identify([(3, 0, 0)]), "row 1"),
        (lambda _: satotate.identify([(3, 0, None, 0)]), "missing"),
        (lambda _: satotate.identify([(3, 0, 0.5, 0)]), "not an integer"),
        (lambda _: satotate.identify([(3, 0, 0, 10**30)]), "too large"),
        (lambda _: satotate.identify({3: [1, 0, 0, 0, 0, 0, 26]}), "neither"),
        (lambda _: satotate.identify({"p": [3]}), "no column a1"),
        (lambda _: satotate.identify([]), "no rows"),
        (lambda _: satotate.identify("absent.csv"), "no file"),
    ],
)
def test_bad_input_is_a_value_error(call, cause):
    with pytest.raises(ValueError, match=cause):
        call(Curve("y^2 = x^7 + 1"))


def test_mutated_text_raises_nothing_else():
    generator = random.Random(14)
    outcomes = set()
    for _ in range(500):
        text = list(GENERIC)
        text[generator.randrange(len(text))] = generator.choice("()[]^*/,=xy07²\0\ud800")
        try:
            outcomes.add(type(Curve("".join(text))))
        except ValueError:
            outcomes.add(ValueError)
    assert outcomes == {Curve, ValueError}
