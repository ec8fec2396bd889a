"""Making objects of Sage, which is imported only here."""

from __future__ import annotations

import importlib
from collections.abc import Sequence
from typing import Any

# The whole of Sage, or else the part of passagemath that has curves.
_MODULES = ("sage.all", "passagemath_schemes")


def _sage() -> Any:
    for name in _MODULES:
        try:
            return importlib.import_module(name)
        except ModuleNotFoundError:
            continue
    raise ImportError("this needs Sage, or the package passagemath-schemes")


def polynomial(coefficients: Sequence[int], variable: str) -> Any:
    """A polynomial over ZZ, from its constant term on."""
    sage = _sage()
    return sage.PolynomialRing(sage.ZZ, variable)(list(coefficients))


def hyperelliptic_curve(r: Sequence[str], q: Sequence[str]) -> Any:
    """The curve y² + q(x)y = r(x)."""
    sage = _sage()
    ring = sage.PolynomialRing(sage.QQ, "x")
    return sage.HyperellipticCurve(ring([sage.QQ(c) for c in r]), ring([sage.QQ(c) for c in q]))


def conic_and_quartic(g: Sequence[str], f: Sequence[str]) -> tuple[Any, Any]:
    """From their coefficients in lexicographic order."""
    sage = _sage()
    ring = sage.PolynomialRing(sage.QQ, "X,Y,Z")

    def form(coefficients: Sequence[str], degree: int) -> Any:
        exponents = [
            (i, j, degree - i - j) for i in range(degree, -1, -1) for j in range(degree - i, -1, -1)
        ]
        return ring({e: sage.QQ(c) for e, c in zip(exponents, coefficients, strict=True)})

    return sage.Conic(form(g, 2)), form(f, 4)
