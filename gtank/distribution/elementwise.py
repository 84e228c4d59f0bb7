"""Functions of one number, applied as scipy applies them: to a scalar, or to each element of an array."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from gtank.arguments import Number

Values: TypeAlias = "ArrayLike | Number | Iterable[Number]"


def is_scalar(values: object) -> bool:
    return isinstance(values, str) or not isinstance(values, Iterable)


def each(f: Callable[[Any], Any], values: Any, dtype: Any = float) -> Any:
    """`f` of a scalar, or an array of the same shape. Elements reach `f` as Python numbers, with every digit."""
    if is_scalar(values):
        return f(values)
    import numpy as np

    array = np.asarray(values if hasattr(values, "__array__") else list(values), dtype=object)
    return np.array([f(value) for value in array.flat], dtype=dtype).reshape(array.shape)
