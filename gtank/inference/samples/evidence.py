"""How probable a set of serials is, in natural logarithms. The size of a run and the share seen are scale-free."""

import math
from collections.abc import Sequence

# The widths, in logarithms, over which an unknown size, count, start or typo is spread.
_SIZES, _COUNTS, _STARTS, _TYPOS = 12, 5, 8, 6
# The share of typos in a list has this beta distribution: most lists have none, and few have one in thirty.
_TYPO_SHAPE = (0.3, 100)


def log_choose(total: int, chosen: int) -> float:
    if total > 10_000 * chosen:  # log-gamma values would cancel
        return chosen * math.log(total - (chosen - 1) / 2) - math.lgamma(chosen + 1)
    return math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)


def run(seen: int, reach: int) -> float:
    """`seen` serials from a known start, the highest of which is the `reach`-th number: 1 / (m² · C(R, m))."""
    return -2 * math.log(seen) - log_choose(reach, seen)


def floating_run(seen: int, width: int, distance: int, step: int = 1) -> float:
    """Serials that span `width` numbers, with the start summed out. They begin `distance` above what came before."""
    starts = width / (seen - 1) if seen > 1 else 1
    return run(seen, width) + math.log(starts / (_STARTS * (distance + starts * step)))


def multiple(count: int) -> float:
    """That a series starts at `count` round units. Small counts are far the commonest, and 1 above all."""
    return math.log({0: 0.2, 1: 0.35}.get(count) or 0.16 * count**-1.3)


def skipping(count: int) -> float:
    """That `count` round units lie unused, or unseen, between two runs."""
    return -math.log((count + 1) * (count + 2))


def _alike(logs: Sequence[float], width: float, blur: float) -> float:
    """The density of some logarithms, which are either unrelated or scattered about one unknown value."""
    count, unrelated = len(logs), -len(logs) * math.log(width)
    if count < 2:
        return unrelated
    mean = sum(logs) / count
    spread = math.sqrt(sum((value - mean) ** 2 for value in logs) / (count - 1) + blur**2)
    related = -(count - 1) * math.log(spread * math.sqrt(2 * math.pi * math.e)) - math.log(width * math.sqrt(count))
    return max(unrelated, related) - math.log(2)


def sizes(runs: Sequence[tuple[int, int]]) -> float:
    """The prior of the runs' `(seen, reach)`. Runs of one product may resemble each other in size and in rate."""
    lengths = [math.log(reach * (seen + 1) / seen) for seen, reach in runs]
    counts = [math.log(seen) for seen, _ in runs]
    rates = [count - length for count, length in zip(counts, lengths, strict=True)]
    return _alike(lengths, _SIZES, 0.4) + max(_alike(counts, _COUNTS, 0.5), _alike(rates, _COUNTS, 0.5))


def one_rate(runs: Sequence[tuple[int, int]]) -> float:
    """The runs of one series reach a collector in the same way, so their rates seldom differ tenfold."""
    rates = [(seen, math.log(seen / reach)) for seen, reach in runs]
    usual = sum(seen * rate for seen, rate in rates) / sum(seen for seen, _ in rates) if rates else 0.0
    return -sum(math.log1p(((rate - usual) / (0.7 + seen**-0.5)) ** 4) for seen, rate in rates) * (len(runs) > 1)


def typos(values: Sequence[int], total: int, usual: int) -> float:
    """That just these of `total` serials are strays, each anywhere on a logarithmic scale around the `usual` one."""
    count, (a, b) = len(values), _TYPO_SHAPE

    def log_beta(p: float, q: float) -> float:
        return math.lgamma(p) + math.lgamma(q) - math.lgamma(p + q)

    share = log_beta(count + a, total - count + b) - log_beta(a, total + b)
    return share + sum(math.log((total - i) / (_TYPOS * (value + 1 + usual / 20))) for i, value in enumerate(values))
