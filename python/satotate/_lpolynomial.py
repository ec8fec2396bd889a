"""The L-polynomial at one prime."""

from __future__ import annotations

from typing import Any, NamedTuple

from . import _sage


class LPolynomial(NamedTuple):
    """L_p(T) = 1 + a1 T + a2 T² + a3 T³ + p a2 T⁴ + p² a1 T⁵ + p³ T⁶.

    It is the numerator of the zeta function. The characteristic polynomial of Frobenius is its
    reverse x⁶ L_p(1/x), so a1 is minus the trace.
    """

    p: int
    a1: int
    a2: int
    a3: int

    def coefficients(self) -> list[int]:
        """All seven, from the constant term on."""
        p, a1, a2, a3 = self
        return [1, a1, a2, a3, p * a2, p**2 * a1, p**3]

    def jacobian_order(self) -> int:
        """L_p(1), the number of points of the Jacobian over F_p."""
        return sum(self.coefficients())

    def sage(self) -> Any:
        """L_p(T) in Sage's `ZZ["T"]`."""
        return _sage.polynomial(self.coefficients(), "T")

    def frobenius_polynomial(self) -> Any:
        """x⁶ L_p(1/x) in Sage's `ZZ["x"]`, as Sage's `frobenius_polynomial()` gives it."""
        return _sage.polynomial(self.coefficients()[::-1], "x")

    def _sage_(self) -> Any:
        return self.sage()
