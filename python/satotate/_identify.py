"""The group of a curve, or of a table of L-polynomials from anywhere."""

from __future__ import annotations

import math
import operator
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from . import _analysis, _native, _notation
from ._curve import Curve
from ._lpolynomial import LPolynomial
from ._numbers import Whole, optional_text
from ._work import work

_COLUMNS = ("p", "a1", "a2", "a3")
_FILE_ENDINGS = (".csv", ".tsv", ".txt", ".parquet")
# Every entry of a true table is smaller: |a3| ≤ 20 p^(3/2).
_TOO_LARGE = 2**63


@dataclass
class _Row:
    curve: str | None
    p: int
    coefficients: list[int] | None


def _integer(value: Any) -> int | None:
    """None for a missing value. pandas holds a column with one of those as floats."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    try:
        return operator.index(value)
    except TypeError:
        raise ValueError(f"{value!r} is not an integer") from None


def _first_coefficients(p: int, polynomial: Any) -> list[int | None]:
    """a1, a2, a3, from those or from all of L_p or of its reverse."""
    if hasattr(polynomial, "as_poly"):
        polynomial = polynomial.as_poly().all_coeffs()
    given = [_integer(c) for c in polynomial]
    if len(given) == 3:
        return given
    for whole in (given, given[::-1]):
        first = [c or 0 for c in whole[1:4]]
        if len(whole) == 7 and whole == LPolynomial(p, *first).coefficients():
            return whole[1:4]
    raise ValueError(f"this is neither L_p(T) nor its reverse, for p = {p}")


def _row(curve: Any, cells: Any) -> _Row:
    if isinstance(cells, Mapping):
        return _row(cells.get("curve"), _columns(cells))
    if isinstance(cells, str) or not isinstance(cells, Iterable):
        raise ValueError(f"{cells!r} is not a row p, a1, a2, a3")
    first, *rest = [*cells] or [None]
    p = _integer(first)
    if p is None or len(rest) not in (1, 3):
        raise ValueError("a row is p, a1, a2, a3, or p and a polynomial")
    is_whole = len(rest) == 1 and (isinstance(rest[0], Iterable) or hasattr(rest[0], "as_poly"))
    values = _first_coefficients(p, rest[0]) if is_whole else [_integer(a) for a in rest]
    present = [a for a in values if a is not None]
    if len(present) not in (0, 3):
        raise ValueError("a value is missing")
    if any(abs(n) >= _TOO_LARGE for n in (p, *present)):
        raise ValueError("a value is too large")
    return _Row(None if curve is None else str(curve), p, present or None)


def _columns(table: Any) -> list[Any]:
    for name in _COLUMNS:
        if name not in table:
            raise ValueError(f"there is no column {name}")
    return [table[name] for name in _COLUMNS]


def _entries(table: Any) -> Iterator[tuple[Any, Any]]:
    """The name of the curve and the cells, for each row."""
    if hasattr(table, "collect"):
        table = table.collect()
    if hasattr(table, "to_pydict"):
        table = table.to_pydict()
    is_keyed_by_primes = isinstance(table, Mapping) and not any(isinstance(k, str) for k in table)
    if is_keyed_by_primes:
        return ((None, item) for item in table.items())
    if not isinstance(table, Mapping) and not hasattr(table, "columns"):
        return ((None, cells) for cells in table)
    rows = list(zip(*_columns(table), strict=True))
    return zip(table["curve"] if "curve" in table else [None] * len(rows), rows, strict=True)


def _rows(table: Any) -> list[_Row]:
    rows = []
    for number, (curve, cells) in enumerate(_entries(table), 1):
        try:
            rows.append(_row(curve, cells))
        except ValueError as error:
            raise ValueError(f"row {number}: {error}") from None
    return rows


def _is_path(given: object) -> bool:
    is_text = isinstance(given, str) and (given.endswith(_FILE_ENDINGS) or os.path.exists(given))
    return is_text or isinstance(given, os.PathLike)


def _is_table(given: object) -> bool:
    # A polynomial of Sage is iterable too.
    is_iterable = isinstance(given, Iterable) and not hasattr(type(given), "base_ring")
    has_columns = hasattr(type(given), "columns")
    return (is_iterable or has_columns) and not isinstance(given, str)


def identify(
    source: Any,
    bound: Whole | None = None,
    *,
    field: Any = None,
    curve: str | None = None,
    threads: Whole | None = None,
    memory: Whole | None = None,
    progress: bool | None = None,
) -> _analysis.Analysis:
    """Find the Sato–Tate group of a curve, or of any abelian threefold from its L-polynomials.

    Args:
        source: A curve; a file or a results folder; a data frame or a dict with the columns `p`,
            `a1`, `a2`, `a3`; rows of those; or a dict or pairs of each p and its polynomial, which
            may be L_p(T) or the characteristic polynomial of Frobenius.
        bound: Use just the primes below this.
        field: The base field, by a polynomial or from Sage.
        curve: The one to take from a table with a column `curve`.
        threads: As for `Curve`.
        memory: As for `Curve`.
        progress: As for `Curve`.

    Raises:
        ValueError: If a row cannot be right. The message gives its number, from 1.
    """
    if not _is_path(source) and not _is_table(source):
        if curve is not None:
            raise ValueError("curve= chooses from a table, and this is a curve")
        return Curve(source).identify(
            bound, field=field, threads=threads, memory=memory, progress=progress
        )
    choices = curve, optional_text(bound), _notation.field(field)
    with work(threads, memory, progress) as resources:
        if _is_path(source):
            return _analysis.wrap(_native.identify_file(source, *choices, resources))
        return _analysis.wrap(_native.identify_rows(_rows(source), *choices, resources))
