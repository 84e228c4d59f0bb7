"""A population of arbitrary values, checked and sorted."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gtank import arguments
from gtank.errors import DataError

# Fourth powers of the values must fit in a float.
_LARGEST_VALUE = 1e75


def sorted_population(values: Iterable[arguments.Number]) -> NDArray[Any]:
    """The values in rising order: integers with every digit if all are integers, and floats otherwise."""
    if not isinstance(values, Iterable) or isinstance(values, str | bytes):
        raise DataError(f"The population must be a list of numbers, not {values!r}.")
    if hasattr(type(values), "columns") or isinstance(values, Mapping):
        raise DataError(f"The population must be one list or column of numbers, not this {type(values).__name__}.")
    if isinstance(values, np.ma.MaskedArray) and values.ndim == 1:
        values = values.compressed()
    if hasattr(values, "__array__") and (array := np.asarray(values)).dtype.kind in "if":
        array = array.astype(np.int64 if array.dtype.kind == "i" else np.float64)
    else:
        items = list(values)
        if all(isinstance(item, Integral) for item in items):
            array = np.array(list(map(int, items)), dtype=object)
        else:
            array = np.array([item if type(item) is float else float(_number(item)) for item in items])
    if array.ndim != 1 or not len(array):
        raise DataError("The population must be one list with at least one number in it.")
    if not (usable := (array > -_LARGEST_VALUE) & (array < _LARGEST_VALUE)).all():
        place = int(np.argmin(usable))
        raise DataError(f"Value {place + 1:,} of the population is {array[place]}. Give numbers below 1e75 in size.")
    array = np.sort(array)
    if array.dtype.kind != "f":
        # Differences of two values must fit as well.
        array = array.astype(np.int64 if array[0] > -(2**62) and array[-1] < 2**62 else object)
    return array


def _number(value: object) -> arguments.Number:
    return arguments.exact(value, "Each value of a population")
