"""Functions of one number, applied as scipy applies them: to a scalar, or to each element of an array."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from numbers import Rational, Real
from typing import TYPE_CHECKING, Any, TypeAlias

from gtank import arguments

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from gtank.arguments import Number

Values: TypeAlias = "ArrayLike | Number | Iterable[Number]"


def is_scalar(values: object) -> bool:
    return isinstance(values, str) or not isinstance(values, Iterable)


def is_nan(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, Rational) and math.isnan(value)


def each(f: Callable[[Any], Any], values: Any, dtype: Any = float) -> Any:
    """`f` of a scalar, or an array of the same shape. NaN, and an element under a mask, give NaN.

    Elements reach `f` as Python numbers, with every digit.
    """
    if is_scalar(values):
        return math.nan if is_nan(values) else f(values)
    import numpy as np

    array = np.asarray(values) if hasattr(values, "__array__") else np.asarray(list(values), dtype=object)
    if array.dtype in (np.float16, np.float32):
        # As for a scalar, a narrow float stands for its own shortest decimal.
        array = array.astype(str).astype(float)
    array = np.where(np.ma.getmask(values), math.nan, array.astype(object))
    results = [math.nan if is_nan(value) else f(value) for value in array.flat]
    if dtype == "int64" and any(map(is_nan, results)):
        dtype = object if any(abs(result) > 2**53 for result in results) else float
    return np.array(results, dtype=dtype).reshape(array.shape)


def at_integers(f: Callable[[int], float], values: Any) -> Any:
    """A mass function of the integers, at any numbers."""

    def at(value: Any) -> float:
        point = None if value in (math.inf, -math.inf) else arguments.exact(value, "N")
        return f(point.numerator) if point is not None and point.denominator == 1 else 0.0

    return each(at, values)
