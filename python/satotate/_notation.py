"""Objects of Sage and SymPy, as the text that the library's one reader takes.

Both systems print polynomials in a form that it reads. What is left to do here is to refuse other
base rings, which the text does not show, and to give the variables their usual names. Neither
system is imported: an object is known by its methods.
"""

from __future__ import annotations

import numbers
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ._numbers import number_text

_SAGE_RINGS = ("Rational Field", "Integer Ring", "Symbolic Ring")
_NAME = re.compile(r"[^\W\d]\w*")


@dataclass(frozen=True)
class Formula:
    """A polynomial, an equation or a list of coefficients."""

    text: str
    variables: tuple[str, ...] = ()
    """Those of its ring in order, if it has one, and else those that occur. A text has none."""

    def used(self) -> list[str]:
        """The variables that occur."""
        names = set(_NAME.findall(self.text))
        return [name for name in self.variables if name in names]

    def renamed(self, names: dict[str, str]) -> str:
        """The text with these variables replaced."""
        return _NAME.sub(lambda found: names.get(found[0], found[0]), self.text)


def _refuse_ring(ring: object) -> ValueError:
    return ValueError(f"the coefficients must be rational numbers, not in {ring}")


def _sage_variables(element: Any) -> tuple[str, ...]:
    """Those of a polynomial's ring, which may be a tower such as QQ[x][y]."""
    names: tuple[str, ...] = ()
    ring = element.parent()
    while "Polynomial Ring" in str(ring).partition(" in ")[0] and not hasattr(ring, "modulus"):
        names = (*ring.variable_names(), *names)
        ring = ring.base_ring()
    if str(ring) not in _SAGE_RINGS and not str(ring).startswith("Interface to the PARI"):
        raise _refuse_ring(ring)
    if not names and hasattr(element, "variables"):
        return tuple(sorted(str(variable) for variable in element.variables()))
    return names


def _is_sequence(given: object) -> bool:
    return isinstance(given, Sequence) and not isinstance(given, str | bytes)


def formula(given: Any) -> Formula:
    """One part of a curve, from a text, a number, a list, or an object of Sage or SymPy."""
    if isinstance(given, str):
        return Formula(given)
    if isinstance(given, numbers.Rational | float):
        return Formula(number_text(given))
    if _is_sequence(given):
        return Formula("[" + ", ".join(formula(item).text for item in given) + "]")
    if hasattr(given, "defining_polynomial"):
        return formula(given.defining_polynomial())
    if hasattr(given, "free_symbols"):
        if getattr(given, "is_Poly", False):
            if given.domain.characteristic():
                raise _refuse_ring(given.domain)
            given = given.as_expr()
        return Formula(str(given), tuple(sorted(str(symbol) for symbol in given.free_symbols)))
    if callable(getattr(given, "parent", None)):
        return Formula(str(given), _sage_variables(given))
    raise ValueError(f"a {type(given).__name__} is not a curve, a polynomial or a list of numbers")


def _is_usual(names: Sequence[str]) -> bool:
    return {name.lower() for name in names} <= set("xyz")


def cover(f: Any, g: Any) -> tuple[str, str]:
    """The quartic and the conic, in X, Y, Z.

    The variables of f are matched with those of g by name, or else by place in the two rings.
    """
    quartic, conic = formula(f), formula(g)

    def in_xyz(part: Formula) -> dict[str, str]:
        names = part.variables if len(part.variables) <= 3 else part.used()
        return {} if _is_usual(names) else dict(zip(names, "XYZ", strict=False))

    of_conic = in_xyz(conic)
    shared = set(quartic.variables) & set(conic.variables)
    if shared:
        others = [name for name in quartic.used() if name not in conic.used()]
        if of_conic and len(others) > 1:
            raise ValueError(f"f has the variables {', '.join(others)}, and g has not")
        is_free = len(others) == 1 and others[0] not in of_conic and not _is_usual(others)
        return quartic.renamed(of_conic | ({others[0]: "w"} if is_free else {})), conic.renamed(
            of_conic
        )
    if len(quartic.variables) > 3:
        return quartic.text, conic.renamed(of_conic)
    if in_xyz(quartic) and conic.variables and len(quartic.variables) != len(conic.variables):
        raise ValueError("f and g must have the same variables")
    # A text that comes with an object uses that object's names, or X, Y, Z.
    if not quartic.variables:
        return quartic.renamed(of_conic), conic.renamed(of_conic)
    of_quartic = in_xyz(quartic)
    return quartic.renamed(of_quartic), conic.renamed(of_conic if conic.variables else of_quartic)


def _pair(first: Any, second: Any) -> str:
    """[r, q], or a conic and a quartic."""
    parts = [formula(first), formula(second)]
    used = {name for part in parts for name in part.used()}
    if len(used) > 1:
        f, g = cover(second, first)
        return f"[{g}, {f}]"
    r, q = (part.renamed(dict.fromkeys(used, "x")) for part in parts)
    return f"[{r}, {q}]"


def equation(given: Any) -> str:
    """A whole curve in one text."""
    if hasattr(given, "hyperelliptic_polynomials"):
        return _pair(*given.hyperelliptic_polynomials())
    if _is_sequence(given) and len(given) == 2:
        return _pair(*given)
    whole = formula(given)
    used = whole.used()
    if len(used) == 1:
        return whole.renamed({used[0]: "x"})
    if not used:
        return whole.text
    # The reader tries both orders of two indexed variables.
    names = (
        {} if _is_usual(used) and "x" in used else {name: f"x{i}" for i, name in enumerate(used)}
    )
    is_equation = "=" in whole.text or whole.text.startswith("Eq(")
    return whole.renamed(names) + ("" if is_equation else " = 0")


def in_x(given: Any) -> str:
    """A polynomial in one variable, which may be its coefficients from the constant term on."""
    if _is_sequence(given):
        return " + ".join(f"({formula(c).text})*x^{i}" for i, c in enumerate(given))
    polynomial = formula(given)
    used = polynomial.used()
    return polynomial.renamed({used[0]: "x"} if len(used) == 1 else {})


def field(given: Any) -> str | None:
    """The polynomial of a base field, from that or from a number field of Sage. None for Q."""
    if given is None or str(given) == "Rational Field":
        return None
    return in_x(given.absolute_polynomial() if hasattr(given, "absolute_polynomial") else given)
