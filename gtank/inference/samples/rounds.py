"""--round: where the runs of a series restart, just above multiples of a unit."""

import math
from bisect import bisect_left

from gtank.inference.samples import evidence, scans
from gtank.inference.samples.spacings import is_trifling

_MOST_CUTS = 5000
# A run is tried from each of so many possible cuts before it, and from wherever the best run so far began.
_LOOKBACK = 8
# What a further run pays for its size and its count, which resemble those of its neighbours.
_FURTHER_RUN = math.log(1 / 3 / 2)
_FEW = 40
_THINNING = (2, 3, 5, 9, 20, 60)
# From so many blocks on, one rule for all boundaries is tried too, at this prior. Thin blocks need it.
_MANY_BLOCKS, _EVERY_BLOCK = 5, math.log(0.1)


def start_below(serial: int, unit: int, step: int) -> int:
    """The first number on the stride above the multiple of `unit` under `serial`, or that multiple if it is seen."""
    return serial - max(0, serial % unit - 1) // step * step


def crowding(values: scans.Serials, unit: int) -> float:
    """How much likelier the serials' last digits are if they thin out above each multiple than if they are even."""
    probes = [(int(value) % unit + 0.5) / unit for value in values[:: len(values) // 400 + 1]]
    above, count = sum(math.log1p(-probe) for probe in probes), len(probes)
    # They thin out as a power of the room left, or they stop at one height.
    gains = [count * math.log(power) + (power - 1) * above for power in _THINNING] + [
        -math.log(max(probes) + 0.5 / unit) * (count - 1) - math.log(count)
    ]
    return (max(gains) - math.log(len(gains))) * len(values) / count


def every_block(values: scans.Serials, unit: int, step: int) -> float:
    """The evidence if the counter restarts at every multiple, and all blocks are used alike."""
    blocks = int(values[-1]) // unit - int(values[0]) // unit + 1
    if blocks < _MANY_BLOCKS:
        return -math.inf
    reach = (int(values[-1]) - start_below(int(values[0]), unit, step)) // step + 1
    return evidence.run(len(values), reach) + crowding(values, unit) + _EVERY_BLOCK


def _possible_cuts(values: scans.Serials, unit: int, step: int) -> list[int]:
    """The indexes of serials that follow a real hole across a multiple."""
    count, span = len(values), int(values[-1]) - int(values[0])
    # In a long series whose last digits are evenly spread, only an unusually wide spacing can hide a restart.
    least = 0 if crowding(values, unit) > 0 or count <= _FEW else scans.typical_spacing(values) * math.log(count)
    cuts, index = [], 0
    if span // unit > _MOST_CUTS:
        cuts = [i for width, i in scans.widest_spacings(values, _MOST_CUTS)]
    else:
        while (index := bisect_left(values, (int(values[index]) // unit + 1) * unit, index, key=int)) < count:
            cuts.append(index)
    pairs = ((i, int(values[i - 1]), int(values[i])) for i in sorted(cuts))
    return [
        i
        for i, below, above in pairs
        if below // unit < above // unit
        and above - below > max(least, step)
        and not is_trifling((above - below) // step, span // step)
    ]


def restarts(values: scans.Serials, unit: int, step: int) -> list[int]:
    """The indexes at which runs begin, in the most probable way to cut the serials."""
    edges = [0, *_possible_cuts(values, unit, step), len(values)]
    starts = [start_below(int(values[i]), unit, step) for i in edges[:-1]]
    tops = [int(values[i - 1]) for i in edges[1:]]
    # The best evidence for the serials before each edge, with a run beginning there, and where the run before began.
    best, began = [0.0], [0]
    for stop, top in enumerate(tops, 1):
        score, first = max(
            (best[i] + evidence.run(edges[stop] - edges[i], (top - starts[i]) // step + 1), i)
            for i in {began[-1], 0, *range(max(0, stop - _LOOKBACK), stop)}
        )
        if stop < len(tops):
            score += _FURTHER_RUN + evidence.skipping(starts[stop] // unit - top // unit - 1)
        best.append(score)
        began.append(first)
    if len(edges) > 2 and every_block(values, unit, step) > best[-1]:
        return edges[:-1]
    firsts = [began[-1]]
    while firsts[-1]:
        firsts.append(began[firsts[-1]])
    kept = [0]
    for first in reversed(firsts[:-1]):
        # A run that is estimated to reach the next start has simply carried on.
        reach = tops[first - 1] - starts[kept[-1]]
        if tops[first - 1] + reach // (edges[first] - edges[kept[-1]]) < starts[first]:
            kept.append(first)
    return [edges[i] for i in kept]
