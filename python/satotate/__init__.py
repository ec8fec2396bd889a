"""Proved L-polynomials and Sato–Tate groups of hyperelliptic curves of genus 3.

>>> import satotate
>>> curve = satotate.Curve("y^2 = x^7 - x + 1")
>>> curve.lpolynomial(11)
LPolynomial(p=11, a1=-2, a2=8, a3=-44)
>>> curve.identify().label
'1.6.A.1.1a'
"""

import os

from . import _native
from ._analysis import Analysis, Figure
from ._curve import Curve
from ._group import Group
from ._identify import identify
from ._lfunction import LFunction
from ._lpolynomial import LPolynomial
from ._results import Results
from ._survey import SurveyWarning, run

__all__ = [
    "Analysis",
    "Curve",
    "Figure",
    "Group",
    "LFunction",
    "LPolynomial",
    "Results",
    "SurveyWarning",
    "identify",
    "run",
]
__version__: str = _native.VERSION

os.register_at_fork(before=_native.wait_for_stopped_work)
