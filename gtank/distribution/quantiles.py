"""Quantiles that undo the probabilities which gtank itself gives, and what follows from them."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Any

from gtank import arguments
from gtank.distribution.elementwise import Values, each
from gtank.distribution.kernel import scalar

# A long array of probabilities comes from a recurrence, which is this close to the single values.
_RUN_ERROR = 1e-12


def quantile(value: object, k: int, n: int, N: int, *, upper: bool, from_run: bool) -> int:
    """The smallest x with `cdf(x) >= value`, or with `sf(x) <= value` for the `upper` tail.

    A float stands for its shortest decimal, unless it is the rounded probability of one x and of no other.
    """
    p = arguments.probability(value, "A quantile's probability")
    x = scalar.quantile(1 - p if upper else p, k, n, N)
    if not isinstance(value, float) or x == k or p in (0, 1):
        return x
    tail = scalar.sf if upper else scalar.cdf
    slack = _RUN_ERROR * min(value, 1 - value) + math.ulp(value) / 2 if from_run else 0

    def matches(point: int) -> bool:
        return abs(tail(point, k, n, N) - value) <= slack

    return x - 1 if matches(x - 1) and not matches(x) and not matches(x - 2) else x


class Quantiles(ABC):
    @abstractmethod
    def ppf(self, p: Values) -> Any: ...

    def median(self) -> Any:
        """The smallest value with `cdf >= 1/2`."""
        return self.ppf(Fraction(1, 2))

    def interval(self, confidence: Values) -> tuple[Any, Any]:
        """The two quantiles that leave out at most `(1 − confidence)/2` on each side."""

        def end(side: int) -> Any:
            tail = each(lambda c: (1 + side * arguments.probability(c, "The confidence")) / 2, confidence, object)
            return self.ppf(tail)

        return end(-1), end(1)
