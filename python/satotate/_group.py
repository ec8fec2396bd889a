"""The Sato–Tate groups."""

from __future__ import annotations

import operator
from fractions import Fraction
from typing import TYPE_CHECKING, SupportsIndex

from . import _frames, _native

if TYPE_CHECKING:
    import polars as pl


class Group:
    """One of the 410 Sato–Tate groups of abelian threefolds, by its LMFDB label or its name.

    >>> Group("N(U(3))").moment(4, 0, 0), Group("1.6.B.2.1a").densities["a1=0"]
    (6, Fraction(1, 2))
    """

    def __init__(self, label_or_name: str) -> None:
        self._native = _native.Group(str(label_or_name))

    @classmethod
    def all(cls) -> list[Group]:
        """All of them, by identity component."""
        return [cls(label) for label in _native.all_groups()]

    @property
    def label(self) -> str:
        """Such as `1.6.B.2.1a`."""
        return self._native.label()

    @property
    def name(self) -> str:
        """Such as `N(U(3))`."""
        return self._native.name()

    @property
    def identity_component(self) -> str:
        """Such as `U(3)`."""
        return self._native.identity_component()

    @property
    def component_group(self) -> str:
        """The name of the group of components, such as `C2×S3`."""
        return self._native.component_group()

    @property
    def component_group_id(self) -> tuple[int, int]:
        """Its order, and its number among GAP's small groups of that order."""
        order, number = self._native.component_group_id()
        return order, number

    @property
    def moments(self) -> pl.DataFrame:
        """The exact mean `value` of a1^`i` a2^`j` a3^`k`, for the monomials of a survey."""
        rows = (
            {"i": i, "j": j, "k": k, "value": value} for (i, j, k), value in self._native.moments()
        )
        return _frames.from_rows(rows, {"i": int, "j": int, "k": int, "value": int})

    def moment(self, i: SupportsIndex = 0, j: SupportsIndex = 0, k: SupportsIndex = 0) -> int:
        """The exact mean of a1^i a2^j a3^k."""
        wanted = [operator.index(exponent) for exponent in (i, j, k)]
        for exponents, value in self._native.moments():
            if exponents == wanted:
                return value
        raise ValueError(
            f"the moment {tuple(wanted)} is not tabulated: those of even weight i + 2j + 3k from 2 "
            "to 12 are, and the powers of one coefficient up to the 12th"
        )

    @property
    def densities(self) -> dict[str, Fraction]:
        """The exact probability of each of 23 events, such as `a1=0` and `a1=0,a2=3`."""
        return {event: Fraction(*value) for event, value in self._native.densities()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Group) and self.label == other.label

    def __hash__(self) -> int:
        return hash(self.label)

    def __reduce__(self) -> tuple[type[Group], tuple[str]]:
        return Group, (self.label,)

    def __repr__(self) -> str:
        return f"Group({self.name!r})"

    def __str__(self) -> str:
        return self._native.page().rstrip()
