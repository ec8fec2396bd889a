import passagemath_schemes as sage
import pytest
from sage.parallel.decorate import parallel

import satotate
from satotate import Curve

QQ, ZZ = sage.QQ, sage.ZZ
t = sage.PolynomialRing(QQ, "tau").gen()


def test_polynomials_are_the_reverse_of_frobenius_polynomials():
    theirs = sage.HyperellipticCurve(t**7 - t / 2 + 1, t**2 + 1)
    ours = Curve(theirs)
    found = list(ours.iter_lpolys(ZZ(60), start=ZZ(11)))
    assert len(found) >= 10
    for polynomial in found:
        expected = theirs.change_ring(sage.GF(polynomial.p)).frobenius_polynomial()
        assert ours.lpolynomial(ZZ(polynomial.p)).frobenius_polynomial() == expected
        assert polynomial.sage().list() == expected.list()[::-1]
        assert polynomial.jacobian_order() == expected(1)
    assert Curve(ours.sage()) == ours == Curve("y^2 + (x^2 + 1)y = x^7 - x/2 + 1")


def test_a_conic_and_a_quartic_in_any_variables():
    expected = Curve(f="X^4 + 2Y^4 + 3Z^4", g="X^2 + Y^2 + 5Z^2")
    diagonal = sage.Conic(QQ, [1, 1, 5])
    for names in ["x,y,z", "X,Y,Z", "w,v,u", "x0,x1,x2", "alpha,mu,beta"]:
        u, v, w = sage.PolynomialRing(QQ, names).gens()
        f, g = u**4 + 2 * v**4 + 3 * w**4, u**2 + v**2 + 5 * w**2
        assert Curve(f=f, g=g) == Curve(sage.Conic(g), f) == Curve(f=f, g=diagonal) == expected
    assert Curve(f="X^4 + 2Y^4 + 3Z^4", g=diagonal) == expected
    # Names come before places.
    z, y, x = sage.PolynomialRing(QQ, "z,y,x").gens()
    assert Curve(f=x**4 + 2 * y**4 + 3 * z**4, g=diagonal) == expected

    conic, quartic = expected.sage()
    assert conic.defining_polynomial().coefficients() == [1, 1, 5]
    assert Curve(conic, quartic) == expected


def test_equations_in_two_variables():
    expected = Curve("y^2 = x^7 - x + 1")
    s, v = sage.PolynomialRing(ZZ, "s,v").gens()
    above = sage.PolynomialRing(t.parent(), "u").gen()
    for given in [t**7 - t + 1, s**2 - v**7 + v - 1, v**2 - s**7 + s - 1, above**2 - t**7 + t - 1]:
        assert Curve(given) == expected


def test_other_base_rings_are_refused():
    for ring in [sage.GF(11), sage.Zmod(15), sage.RDF, sage.NumberField(t**2 + 1, "i")]:
        with pytest.raises(ValueError, match="rational numbers"):
            Curve((t**7 - t + 1).change_ring(ring))
    with pytest.raises(ValueError, match="Finite Field"):
        Curve(sage.HyperellipticCurve((t**7 - t + 1).change_ring(sage.GF(11))))
    with pytest.raises(ValueError, match="Finite Field"):
        Curve([sage.GF(11)(c) for c in (1, -1, 0, 0, 0, 0, 0, 1)], [])


def test_fields_tables_and_surveys():
    theirs = sage.HyperellipticCurve(t**7 + 3 * t**5 + 4 * t**3 + 2 * t)
    gaussian = sage.NumberField(t**2 + 1, "i")
    assert satotate.identify(theirs, ZZ(2) ** 10, field=gaussian).label == "1.6.B.1.1a"
    table = {ZZ(row.p): row.frobenius_polynomial() for row in Curve(theirs).iter_lpolys(1000)}
    assert satotate.identify(table, field=QQ).label == "1.6.B.2.1a"

    a, x = sage.PolynomialRing(QQ, "a,x").gens()
    family = {"name": "f", "equation": x**7 + a * x, "parameters": {"a": [ZZ(2), QQ(1) / 3]}}
    results = satotate.run({"bound": ZZ(256), "curve": [theirs], "family": [family]})
    assert results.curves["curve"].to_list() == ["0", "f:a=2", "f:a=1/3"]


def test_parallel_forks(oracle):
    curve, rows = oracle["C2"]
    assert curve.lpolys(2**12).height > 0

    @parallel(2, timeout=120)
    def at(bound):
        return curve.lpolys(bound).rows(), curve.identify(bound)

    found = {arguments[0]: value for (arguments, _), value in at([ZZ(100), ZZ(256)])}
    assert found[256][0] == [row for row in rows if row[0] < 256]
    assert found[100][1].label == "1.6.A.1.1a"
