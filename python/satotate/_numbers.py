"""Numbers of any system, as the text that the library reads."""

from __future__ import annotations

import numbers
import operator
from decimal import Decimal
from fractions import Fraction
from typing import SupportsIndex, TypeAlias

Whole: TypeAlias = SupportsIndex | float | str
"""An integer of Python, Sage, SymPy or NumPy, or one written as `1e6` or `"2^16"`."""


def number_text(number: object) -> str:
    """The exact value of a number. Anything else is left for the library to refuse."""
    if isinstance(number, numbers.Integral) and not isinstance(number, bool):
        # `str` refuses an integer of more than 4,300 digits.
        return format(Decimal(operator.index(number)), "f")
    if isinstance(number, Fraction):
        return f"{number_text(number.numerator)}/{number_text(number.denominator)}"
    return str(number)


def whole_text(number: Whole) -> str:
    """As `number_text`, but 1e6 counts as an integer."""
    is_inexact = isinstance(number, numbers.Real) and not isinstance(number, numbers.Rational)
    if is_inexact and float(number).is_integer():
        return str(int(float(number)))
    return number_text(number)


def optional_text(number: Whole | None) -> str | None:
    """As `whole_text`, with None for None."""
    return None if number is None else whole_text(number)


def fraction(text: str) -> Fraction:
    """The rational number `a/b` or `a`, of any size."""
    numerator, _, denominator = text.partition("/")
    return Fraction(int(Decimal(numerator)), int(Decimal(denominator or 1)))
