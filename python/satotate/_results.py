"""A results folder."""

from __future__ import annotations

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from . import _analysis, _frames, _native
from ._curve import Curve
from ._work import work

if TYPE_CHECKING:
    import polars as pl


class Results:
    """A finished results folder. Opening it checks every table against its digest.

    Each table is a polars data frame, read on first use. `results[name]` is a curve's verdict.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._native = _native.Results(folder)

    @property
    def name(self) -> str:
        """The name of the survey."""
        return self._native.name()

    @property
    def path(self) -> Path:
        """The folder."""
        return self._native.dir()

    def _table(self, name: str) -> pl.DataFrame:
        return _frames.from_native(self._native.table(name))

    @cached_property
    def curves(self) -> pl.DataFrame:
        """A row for each candidate, with its equations, group, verdict and reason."""
        return self._table("curves")

    @cached_property
    def moments(self) -> pl.DataFrame:
        """A row for each curve and monomial."""
        return self._table("moments")

    @cached_property
    def densities(self) -> pl.DataFrame:
        """A row for each curve and event."""
        return self._table("densities")

    @cached_property
    def matches(self) -> pl.DataFrame:
        """A row for each curve and nearby group."""
        return self._table("matches")

    @cached_property
    def histograms(self) -> pl.DataFrame:
        """A row for each curve, coefficient and occupied bin."""
        return self._table("histograms")

    @cached_property
    def convergence(self) -> pl.DataFrame:
        """A row for each curve, bound and one of three moments."""
        return self._table("convergence")

    @cached_property
    def lpolys(self) -> pl.DataFrame:
        """A row for each curve and good odd prime. It may be large: see `lpolys_of`."""
        return self._table("lpolys")

    @cached_property
    def lfunctions(self) -> pl.DataFrame:
        """A row for each complete curve of small enough conductor, if the survey asks for them."""
        return self._table("lfunctions")

    def lpolys_of(self, name: str) -> pl.DataFrame:
        """The stored L-polynomials of one curve, as `Curve.lpolys` gives them."""
        return _frames.from_native(self._native.lpolys_of(str(name)))

    def curve(self, name: str) -> Curve:
        """The candidate with this name."""
        return Curve(self._native.equations(str(name)))

    def report(self, path: str | os.PathLike[str] | None = None) -> Path:
        """Write the page that `satotate report` writes, by default as report.html in the folder."""
        file = self.path / "report.html" if path is None else Path(path)
        with work() as resources:
            self._native.write_report(file, resources)
        return file

    def __getitem__(self, name: str) -> _analysis.Analysis:
        return _analysis.wrap(self._native.analysis(str(name)))

    # Python would otherwise iterate by asking for the curves 0, 1, 2, ….
    __iter__ = None

    def __fspath__(self) -> str:
        return str(self.path)

    def __reduce__(self) -> tuple[type[Results], tuple[Path]]:
        return Results, (self.path,)

    def __repr__(self) -> str:
        return self._native.overview()

    def _repr_html_(self) -> str:
        return self._native.html()


def wrap(native: _native.Results) -> Results:
    """The folder that a run has just written, and so need not be checked."""
    results = Results.__new__(Results)
    results._native = native
    return results
