"""Turns a function written with NumPy into the expression graph that problem files use.

The function is called once with symbols in place of numbers, and they record what is done to them.
"""

from pbf_core.problem.tracing import curves, elementwise, routines
from pbf_core.problem.tracing.symbols import ELEMENTWISE, ROUTINES

ELEMENTWISE.update(elementwise.RULES | curves.ELEMENTWISE_RULES)
ROUTINES.update(routines.RULES | {"interp": curves.interp, "splev": curves.splev})
