"""Where a rising function of an integer crosses zero."""

import math
from collections.abc import Callable


def first_reaching(
    gap: Callable[[int], float], low: int, high: int | None = None, *, stride: int = 1, strict: bool = False
) -> int:
    """The smallest integer from `low` on with `gap >= 0` (`strict`: `gap > 0`), or `high` if none comes sooner.

    Only the sign of `gap` decides the answer. Its size steers secant steps, so that a root with 38 digits
    takes about a dozen calls. Without `high`, the root is bracketed by steps that double from `stride`.

    >>> first_reaching(lambda m: m * m - 10**30, 0)
    1000000000000000
    """

    def reached(value: float) -> bool:
        return value > 0 if strict else value >= 0

    at_low = gap(low)
    if reached(at_low) or low == high:
        return low
    if high is None:
        high = low + max(1, stride)
        while not reached(at_high := gap(high)):
            low, at_low, high = high, at_high, high + 2 * (high - low)
    elif not reached(at_high := gap(high)):
        return high

    (older, at_older), (newer, at_newer) = (low, at_low), (high, at_high)
    steps = [2 * (high - low)] * 2
    while high - low > 1:
        probe = (low + high) // 2
        if math.isfinite(at_newer - at_older) and at_newer != at_older:
            secant = newer - round(at_newer / (at_newer - at_older) * (newer - older))
            # Brent's safeguard: bisect unless the steps halve every other round.
            if low <= secant <= high and 2 * max(1, abs(secant - newer)) <= steps[-2]:
                probe = min(max(secant, low + 1), high - 1)
        steps.append(abs(probe - newer))
        older, at_older, newer, at_newer = newer, at_newer, probe, gap(probe)
        low, high = (low, probe) if reached(at_newer) else (probe, high)
    return high
