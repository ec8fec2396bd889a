"""The whole L-function."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from . import _native, _notation
from ._numbers import Whole, optional_text, whole_text


@dataclass(frozen=True, repr=False)
class LFunction:
    """The L-function of a curve over Q, with the fields of `lfunction --json`.

    What is None is undecided. The sign, the rank and the leading coefficient are numerical, and
    conditional on the functional equation Λ(s) = w Λ(2 − s), for Λ(s) = N^(s/2) Γ_C(s)³ L(s).

    Attributes:
        conductor: N.
        conductor_proved: Whether N is proved, as it is if the curve is good at 2.
        root_number: w.
        rank: The order r of vanishing at s = 1.
        leading_coefficient: L^(r)(1)/r!.
        euler_factors: L_p(T), constant first, at 2 and at the primes of N.
        exponents: Those of the same primes in N.
        proved: The primes whose factor is proved.
        residual: How far the functional equation is from holding, as a relative error.
        terms: The coefficients below this were used.
        undecided: Why something is None.
    """

    conductor: int | None
    conductor_proved: bool
    root_number: int | None
    rank: int | None
    leading_coefficient: float | None
    euler_factors: dict[int, list[int] | None]
    exponents: dict[int, int | None]
    proved: list[int]
    residual: float | None
    terms: int
    undecided: str | None
    _page: str = field(compare=False)
    _html: str = field(compare=False)

    def __repr__(self) -> str:
        return self._page

    def _repr_html_(self) -> str:
        return self._html


def wrap(native: _native.LFunction) -> LFunction:
    """What the library found."""
    found = json.loads(native.json) | {"_page": native.page.rstrip(), "_html": native.html}
    for key in ("euler_factors", "exponents"):
        found[key] = {int(p): value for p, value in found[key].items()}
    return LFunction(**{entry.name: found[entry.name] for entry in fields(LFunction)})


@dataclass
class Given:
    """What the user knows, as the command takes it."""

    euler: list[str]
    conductor: str | None
    limit: str | None

    @classmethod
    def of(
        cls, euler: Mapping[Any, Any] | None, conductor: Whole | None, limit: Whole | None
    ) -> Given:
        """From the arguments of a method."""
        if not isinstance(euler, Mapping | None):
            raise ValueError("euler must be a dict, such as {2: [1, 1, 2]}")
        factors = [f"{whole_text(p)}:{_notation.in_x(f)}" for p, f in (euler or {}).items()]
        return cls(factors, optional_text(conductor), optional_text(limit))
