"""One curve."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _analysis, _frames, _lfunction, _native, _notation, _sage
from ._lpolynomial import LPolynomial
from ._numbers import Whole, fraction, optional_text, whole_text
from ._work import work

if TYPE_CHECKING:
    import polars as pl


class Curve:
    """A smooth, geometrically hyperelliptic curve of genus 3 over Q.

    Give one of these. A polynomial may be a text, or an object of Sage or SymPy in any variables.

    - `Curve(C)`: an equation y² + q(x)y = r(x), the polynomial r alone, or a `HyperellipticCurve`.
    - `Curve(r, q)`: two polynomials, or two lists of coefficients with the constant terms first.
    - `Curve(f=f, g=g)` or `Curve(g, f)`: w² = f over g = 0. The conic may be a `Conic`.

    The long methods take `threads` (one for each core), `memory` (such as `"8G"`; half of what
    there is) and `progress` (a bar, on a terminal or in a notebook).

    Raises:
        ValueError: If that cannot be read, or is singular.
    """

    def __init__(self, *curve: Any, f: Any = None, g: Any = None, equation: Any = None) -> None:
        parts = curve if equation is None else (*curve, equation)
        self._native: _native.Curve
        if not parts and f is not None and g is not None:
            self._native = _native.Curve.from_conic(*_notation.cover(f, g))
        elif len(parts) in (1, 2) and f is None and g is None:
            given = parts if len(parts) == 2 else parts[0]
            text = given.equations if isinstance(given, Curve) else _notation.equation(given)
            self._native = _native.Curve.from_equation(text)
        else:
            raise ValueError("give a whole curve, or r and q, or both f= and g=")

    @property
    def equations(self) -> str:
        """The expanded equations, in a form that `Curve` reads."""
        return self._native.equations()

    def is_pointless(self) -> bool | None:
        """Whether the conic has no rational point. None where factoring would take too long."""
        return self._native.is_pointless()

    def moduli(self) -> list[Fraction]:
        """Nine invariants, which agree just for curves that are isomorphic over Q̄."""
        return [fraction(text) for text in self._native.moduli()]

    def lpolynomial(self, p: Whole) -> LPolynomial:
        """The L-polynomial at one odd prime, in time proportional to p.

        Raises:
            ValueError: If the curve has bad reduction there.
        """
        found = self._native.lpolynomial(whole_text(p))
        if found is None:
            raise ValueError(f"the curve has bad reduction at {p}")
        prime, coefficients = found
        return LPolynomial(prime, *coefficients)

    def lpolys(
        self,
        bound: Whole,
        *,
        start: Whole = 0,
        threads: Whole | None = None,
        memory: Whole | None = None,
        progress: bool | None = None,
    ) -> pl.DataFrame:
        """The columns `p`, `a1`, `a2`, `a3`, for the good odd primes with start ≤ p < bound."""
        with work(threads, memory, progress) as resources:
            frame = self._native.lpolys(whole_text(start), whole_text(bound), resources)
        return _frames.from_native(frame)

    def iter_lpolys(
        self,
        bound: Whole,
        *,
        start: Whole = 0,
        threads: Whole | None = None,
        memory: Whole | None = None,
        progress: bool | None = None,
    ) -> Iterator[LPolynomial]:
        """As `lpolys`, one at a time. They are computed in batches, and none is kept."""
        # Bad input is refused now, and not at the first step.
        with ExitStack() as stack:
            resources = stack.enter_context(work(threads, memory, progress))
            stream = self._native.stream(whole_text(start), whole_text(bound), resources)
            return _polynomials(stream, resources, stack.pop_all())

    def identify(
        self,
        bound: Whole | None = None,
        *,
        field: Any = None,
        threads: Whole | None = None,
        memory: Whole | None = None,
        progress: bool | None = None,
    ) -> _analysis.Analysis:
        """Find the Sato–Tate group, over Q or over a `field` given by a polynomial or by Sage.

        Without a bound it takes primes until the verdict is firm, up to 2^20.
        """
        with work(threads, memory, progress) as resources:
            found = self._native.identify(optional_text(bound), _notation.field(field), resources)
        return _analysis.wrap(found)

    def moments(
        self,
        bound: Whole,
        *,
        field: Any = None,
        threads: Whole | None = None,
        memory: Whole | None = None,
        progress: bool | None = None,
    ) -> pl.DataFrame:
        """The mean `value` of the normalised a1^`i` a2^`j` a3^`k`, and its `standard_error`."""
        found = self.identify(bound, field=field, threads=threads, memory=memory, progress=progress)
        return found.moments

    def euler_factor(self, p: Whole) -> list[int]:
        """The proved L_p(T) at any prime, good or bad, from the constant term on.

        Raises:
            ValueError: At 2 if the curve is bad there, or if points would be counted beyond 2^32.
        """
        found = self._native.euler_factor(whole_text(p))
        if found is None and whole_text(p) == "2":
            raise ValueError("the factor at 2 is not proved: `lfunction` finds it numerically")
        if found is None:
            raise ValueError(f"{p} is too large for counting points")
        return [int(c) for c in found]

    def lfunction(
        self,
        *,
        euler: Mapping[Any, Any] | None = None,
        conductor: Whole | None = None,
        limit: Whole | None = None,
        threads: Whole | None = None,
        memory: Whole | None = None,
        progress: bool | None = None,
    ) -> _lfunction.LFunction:
        """The conductor, the bad factors, the root number and the analytic rank.

        `euler` maps 2 or a bad prime to its factor: a polynomial, or its coefficients. With a
        `conductor` the discriminant need not factor. No conductor above `limit` (10^16) is tested.
        """
        given = _lfunction.Given.of(euler, conductor, limit)
        with work(threads, memory, progress) as resources:
            return _lfunction.wrap(self._native.lfunction(given, resources))

    def lfunction_gp(
        self,
        *,
        terms: Whole | None = None,
        euler: Mapping[Any, Any] | None = None,
        conductor: Whole | None = None,
        limit: Whole | None = None,
        threads: Whole | None = None,
        memory: Whole | None = None,
        progress: bool | None = None,
    ) -> str:
        """The text of a file for PARI's `lfuncreate(read(file))`. See `lfunction`."""
        given = _lfunction.Given.of(euler, conductor, limit)
        with work(threads, memory, progress) as resources:
            return self._native.lfunction_gp(optional_text(terms), given, resources)

    def lseries(
        self,
        terms: Whole,
        *,
        complete: bool = False,
        euler: Mapping[Any, Any] | None = None,
        conductor: Whole | None = None,
        limit: Whole | None = None,
        threads: Whole | None = None,
        memory: Whole | None = None,
        progress: bool | None = None,
    ) -> pl.DataFrame:
        """The columns `n` and `c_n`, for n < terms, with every proved factor and those of `euler`.

        For a curve that is bad at 2 the factor there is 1, unless it is given, or `complete` asks
        `lfunction` to find it.
        """
        given = _lfunction.Given.of(euler, conductor, limit)
        with work(threads, memory, progress) as resources:
            frame = self._native.lseries(whole_text(terms), bool(complete), given, resources)
        return _frames.from_native(frame)

    def sage(self) -> Any:
        """A `HyperellipticCurve` of Sage, or a `Conic` and a quartic, as the curve was given."""
        parts = dict(self._native.coefficients())
        if "r" in parts:
            return _sage.hyperelliptic_curve(parts["r"], parts["q"])
        return _sage.conic_and_quartic(parts["g"], parts["f"])

    def _sage_(self) -> Any:
        return self.sage()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Curve) and self.equations == other.equations

    def __hash__(self) -> int:
        return hash(self.equations)

    def __reduce__(self) -> tuple[type[Curve], tuple[str]]:
        return Curve, (self.equations,)

    def __repr__(self) -> str:
        return f"Curve({self.equations!r})"

    def __str__(self) -> str:
        return self.equations


def _polynomials(
    stream: _native.Stream, resources: _native.Work, display: ExitStack
) -> Iterator[LPolynomial]:
    with display:
        while (batch := stream.next_batch(resources)) is not None:
            for p, coefficients in batch:
                yield LPolynomial(p, *coefficients)
