"""Sums of a smooth function over more integers than can be visited.

By the Euler-Maclaurin formula, a trapezoid sum with stride h is a series in h². Romberg's method
extrapolates that series to h = 0 for an integral. Extrapolating to h = 1 gives the sum itself, and
calls the function at integers only, so that its arguments stay exact at any size.
"""

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

Term: TypeAlias = Callable[[int], float]

_PANELS = 64
# Two successive extrapolations agree this well; the later one is far better still. Terms must be less noisy
# than this, or the halving of a range would not end before it reached single integers.
_AGREEMENT = 1e-11


def range_sum(f: Term, start: int, stop: int, slack: float = 0.0) -> float:
    """The sum of `f` from `start` up or down to `stop`, which is left out but must be in `f`'s domain.

    `f` must have no peak much narrower than the range. An absolute error of `slack` is accepted.
    """
    direction = 1 if stop >= start else -1
    stride = abs(stop - start) // _PANELS
    if stride < 2:
        return math.fsum(map(f, range(start, stop, direction)))
    end = start + direction * stride * _PANELS
    total = _extrapolated(f, start, end, slack)
    if total is None:
        middle = (start + end) // 2
        total = range_sum(f, start, middle, slack) + range_sum(f, middle, end, slack)
    return total + range_sum(f, end, stop)


def _extrapolated(f: Term, start: int, end: int, slack: float) -> float | None:
    first, last = f(start), f(end)
    stride, heights = end - start, (first + last) / 2
    squares, row = [stride * stride], [heights * abs(stride)]
    for level in range(1, _PANELS.bit_length()):
        heights += math.fsum(map(f, range(start + stride // 2, end, stride)))
        stride //= 2
        squares.append(stride * stride)
        previous, row = row, [heights * abs(stride)]
        for order, earlier in enumerate(previous, 1):
            weight = (squares[-1] - 1) / (squares[-1 - order] - squares[-1])
            row.append(row[-1] + (row[-1] - earlier) * weight)
        if level > 1 and abs(row[-1] - previous[-1]) <= max(slack, _AGREEMENT * abs(row[-1])):
            return row[-1] + (first - last) / 2
    return None


def outward_blocks(f: Term, peak: int, last: int, negligible: float) -> Iterator[tuple[int, int, float]]:
    """`(start, stop, sum)` for blocks that double in length from `peak` to `last`, which is included.

    `f` must not be negative and must die away from the peak. The blocks end early when one adds
    no more than the share `negligible` to the total.
    """
    direction = 1 if last >= peak else -1
    start, length, total = peak, _PANELS, 0.0
    while start != last:
        stop = start + direction * min(length, abs(last - start))
        part = range_sum(f, start, stop, negligible * total)
        yield start, stop, part
        total += part
        if part <= negligible * total and stop != last:
            return
        start, length = stop, 2 * length
    yield last, last + direction, f(last)


def outward_sum(f: Term, peak: int, last: int, negligible: float = 1e-15) -> float:
    """The sum of `f` from `peak` up or down to `last`, both included.

    >>> round(outward_sum(lambda m: 1 / m**2, 1, 10**30), 12) == round(math.pi**2 / 6, 12)
    True
    """
    return math.fsum(part for _, _, part in outward_blocks(f, peak, last, negligible))
