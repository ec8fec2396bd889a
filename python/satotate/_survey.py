"""Running a survey."""

from __future__ import annotations

import json
import numbers
import operator
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native, _notation, _results
from ._curve import Curve
from ._group import Group
from ._numbers import Whole, number_text, optional_text, whole_text
from ._work import work

_SECTIONS = ("curve", "family", "list")
# A larger integer of TOML goes in quotes.
_TOO_LARGE = 2**63


class SurveyWarning(UserWarning):
    """A curve has failed, or contradicts its `expect`. The command would exit with status 1."""


def _value(given: Any) -> Any:
    """A value that TOML can hold, and that means the same in a survey file."""
    if isinstance(given, str | bool):
        return given
    if isinstance(given, os.PathLike):
        return os.fspath(given)
    if isinstance(given, Group):
        return given.label
    if isinstance(given, numbers.Integral) and abs(operator.index(given)) < _TOO_LARGE:
        return operator.index(given)
    if isinstance(given, numbers.Rational):
        return number_text(given)
    if isinstance(given, numbers.Real):
        return whole_text(float(given))
    if isinstance(given, range) and given and given.step > 0:
        return f"{given[0]}..{given[-1]} by {given.step}"
    if isinstance(given, Mapping):
        return {str(key): _value(item) for key, item in given.items() if item is not None}
    if isinstance(given, Iterable):
        return [_value(item) for item in given]
    raise ValueError(f"a survey cannot hold a {type(given).__name__}")


def _equation(curve: Any) -> str:
    return curve.equations if isinstance(curve, Curve) else _notation.equation(curve)


def _section(kind: str, number: int, given: Any) -> Any:
    """One `[[curve]]`, `[[family]]` or `[[list]]`. A curve alone is named by its place."""
    keys = dict(given) if isinstance(given, Mapping) else {"equation": given}
    keys = {key: value for key, value in keys.items() if value is not None}
    if kind == "family":
        # Its variables cannot be renamed, as some are parameters.
        for key in keys.keys() & {"f", "g", "equation"}:
            keys[key] = _notation.formula(keys[key]).text
    elif kind == "curve":
        keys = {"name": str(number), **keys}
        if "equation" in keys:
            keys["equation"] = _equation(keys["equation"])
        if "f" in keys and "g" in keys:
            keys["f"], keys["g"] = _notation.cover(keys["f"], keys["g"])
    if "field" in keys:
        keys["field"] = _notation.field(keys["field"])
    return _value(keys)


def _tables(survey: Mapping[str, Any], bound: Whole | None) -> dict[str, Any]:
    tables: dict[str, Any] = _value({k: v for k, v in survey.items() if k not in _SECTIONS})
    for kind in _SECTIONS:
        sections = survey.get(kind, [])
        if isinstance(sections, Mapping | str) or not isinstance(sections, Iterable):
            sections = [sections]
        for number, given in enumerate(sections):
            section = _section(kind, number, given)
            if bound is not None:
                section.pop("bound", None)
            tables.setdefault(kind, []).append(section)
    if bound is not None:
        tables["bound"] = whole_text(bound)
    return tables


def run(
    survey: str | os.PathLike[str] | Mapping[str, Any] | Iterable[Any],
    out: str | os.PathLike[str] | None = None,
    *,
    bound: Whole | None = None,
    threads: Whole | None = None,
    memory: Whole | None = None,
    progress: bool | None = None,
    **keys: Any,
) -> _results.Results:
    """Run a survey, carry on with one that was stopped, or extend a results folder.

    Args:
        survey: A survey file or a results folder; a dict with the keys of a survey file; or an
            iterable of curves, which are named `0`, `1`, …. In a dict, `curve`, `family` and `list`
            are lists, and a parameter may take a `range`.
        out: The results folder. The default is results/NAME.
        bound: Use the primes below this for every curve, whatever the survey says.
        threads: As for `Curve`.
        memory: As for `Curve`.
        progress: As for `Curve`.
        **keys: Further keys for a dict or an iterable, such as `name`, `screen` or `stages`.

    Warns:
        SurveyWarning: If a curve has failed, or contradicts its `expect`.
    """
    with work(threads, memory, progress) as resources:
        if isinstance(survey, str | os.PathLike):
            if keys:
                raise ValueError(f"set {', '.join(keys)} in the survey file")
            native = _native.run_path(survey, out, optional_text(bound), resources)
        else:
            given = survey if isinstance(survey, Mapping) else {"curve": survey}
            tables = _tables({**given, **keys}, bound)
            native = _native.run_tables(json.dumps(tables), out, resources)
    for problem in native.problems():
        warnings.warn(problem, SurveyWarning, stacklevel=2)
    return _results.wrap(native)
