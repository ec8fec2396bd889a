"""A verdict, with its reason and its figures."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _frames, _native
from ._group import Group
from ._numbers import Whole, whole_text

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True)
class Figure:
    """A drawing, which a notebook shows."""

    svg: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as an SVG file."""
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True, repr=False)
class Analysis:
    """What the L-polynomials say about the group. The fields are those of `identify --json`.

    Attributes:
        label: The LMFDB label of the best consistent group, or None.
        name: Its name.
        verdict: `proved`, `identified`, `tie`, `undecided`, `too few primes` or `no group fits`.
            Only the first is a proof.
        reason: Why, and what to do next.
        open_components: The letters of the identity components that are not ruled out by proof.
        endomorphisms: The largest endomorphism algebra that is not ruled out by proof.
        proof_primes: The primes that prove that bound.
        automorphisms: Those that prove the group.
        component_group: The name of the group of components.
        quadratic_subfields: The discriminants of those in the field of the endomorphisms, if known.
        endomorphism_field: A polynomial for that field, if it is known and abelian.
        equations: Those of the curve, if it is known.
        field: The polynomial of the base field. None for Q.
        bound: All primes that were used are below this.
        primes: How many were used.
    """

    _native: _native.Analysis = field(compare=False)
    label: str | None
    name: str | None
    verdict: str
    reason: str | None
    open_components: str | None
    endomorphisms: str | None
    proof_primes: list[int]
    automorphisms: list[str]
    component_group: str | None
    quadratic_subfields: list[int] | None
    endomorphism_field: str | None
    equations: str | None
    field: str | None
    bound: int
    primes: int

    @property
    def group(self) -> Group | None:
        """The best consistent group."""
        return None if self.label is None else Group(self.label)

    @property
    def moments(self) -> pl.DataFrame:
        """The mean `value` of the normalised a1^`i` a2^`j` a3^`k`, and its `standard_error`."""
        types = {"i": int, "j": int, "k": int, "value": float, "standard_error": float}
        return _frames.from_rows(self.to_dict()["moments"], types)

    @property
    def densities(self) -> pl.DataFrame:
        """The share `value` of the primes at which each `event` holds."""
        rows = ({"event": event, "value": value} for event, value in self._native.densities())
        return _frames.from_rows(rows, {"event": str, "value": float})

    @property
    def matches(self) -> pl.DataFrame:
        """The best groups: `rank`, `label`, `score` and `consistent`."""
        types = {"rank": int, "label": str, "score": float, "consistent": bool}
        return _frames.from_rows(self.to_dict()["matches"], types)

    def plot(
        self, figures: str | Sequence[str] = "histograms", coefficients: Sequence[Whole] = (1, 2, 3)
    ) -> Figure:
        """Draw `histograms`, `convergence` or both, for these of a1, a2, a3."""
        names = [figures] if isinstance(figures, str) else list(figures)
        return Figure(self._native.plot(names, [whole_text(i) for i in coefficients]))

    def to_dict(self) -> dict[str, Any]:
        """The object that `identify --json` prints."""
        found: dict[str, Any] = json.loads(self._native.json())
        return found

    def __reduce__(self) -> tuple[Callable[[bytes], Analysis], tuple[bytes]]:
        return _from_bytes, (self._native.to_bytes(),)

    def __repr__(self) -> str:
        return self._native.page().rstrip()

    def _repr_html_(self) -> str:
        return self._native.html()


def wrap(native: _native.Analysis) -> Analysis:
    """The verdict that the library found."""
    found = json.loads(native.json()) | {"_native": native}
    return Analysis(**{entry.name: found[entry.name] for entry in fields(Analysis)})


def _from_bytes(saved: bytes) -> Analysis:
    return wrap(_native.Analysis(saved))
