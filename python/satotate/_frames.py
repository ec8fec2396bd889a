"""Data frames. polars is imported only when one is wanted, so that the command starts quickly."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    import polars as pl


def from_native(frame: _native.Frame) -> pl.DataFrame:
    """A table that the library made."""
    import polars as pl

    return pl.DataFrame(frame)


def from_rows(rows: Iterable[Mapping[str, Any]], types: Mapping[str, type]) -> pl.DataFrame:
    """A small table with these columns."""
    import polars as pl

    listed = list(rows)
    return pl.DataFrame({name: [row[name] for row in listed] for name in types}, schema=types)
