"""Cutting a sample into parts that are each numbered on their own, and counting the sightings in each."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from gtank.arguments import MAX_SERIES
from gtank.errors import DataError, UsageError, quoted
from gtank.inference.exact.statistic import Statistic
from gtank.inference.samples import rounds, scans, tilt
from gtank.inference.samples.batches import Batching, best_batching
from gtank.inference.samples.sample import Sample, reduce, require_possible, trimmed, whole_sample
from gtank.inference.samples.scheme import Numbering
from gtank.inference.samples.spacings import GAP_RISK, widest_gap
from gtank.progress import advance
from gtank.request.flags import FLAGS


class Part(NamedTuple):
    """A series, or one run of it, with its drops made. Its `numbering` has only a start and a step.

    `sightings` are its serials, or with --batches the first of each batch. `cap` is the most units it can have.
    """

    series: str
    sample: Sample
    numbering: Numbering
    sightings: scans.Serials
    run: str = ""
    cap: int | None = None
    # The size of the even sample that it counts as, if that is not its own.
    counts_as: int | None = None
    # Whether the data chose its ends, so that its interval is not exact.
    fitted: bool = False
    # How the serials of its series fell into batches.
    batching: Batching = Batching()

    @property
    def name(self) -> str:
        return " ".join(filter(None, [self.series, self.run]))

    @property
    def quoted_name(self) -> str:
        return quoted(self.name) if self.name else "(unnamed)"

    @property
    def origin(self) -> int:
        """The first serial, or failing that the lowest seen."""
        return self.sample.lowest if self.numbering.start is None else self.numbering.start

    @property
    def reach(self) -> int:
        """How many numbers there are from the origin to the highest serial."""
        return (self.sample.highest - self.origin) // self.numbering.step + 1

    @property
    def least(self) -> int:
        """The fewest units there can be. Serials that --ranks passed over still prove that they exist."""
        statistic, start = self.statistic, self.numbering.start
        low, high = self.sample.ends or (0, -1)
        proven = (high - (low if start is None else start)) // self.numbering.step + 1
        return max(statistic.minimum if statistic else self.sample.n, proven)

    @property
    def statistic(self) -> Statistic | None:
        """None if there are too few sightings."""
        statistic = reduce(self.sample, self.numbering)
        if statistic is None or self.counts_as is None:
            return statistic
        lost = self.numbering.start is None
        k = min(self.counts_as - lost, statistic.x)
        return Statistic(statistic.x, k, k + lost) if k else None


def parts_of(samples: Mapping[str, Sample], numbering: Numbering) -> list[Part]:
    """The parts that named samples fall into."""
    everything = sum(sample.n for sample in samples.values())
    parts: list[Part] = []
    for name, sample in samples.items():
        for part in cut(name, sample, numbering, everything):
            parts.append(part)
            if len(parts) > MAX_SERIES:
                raise DataError(f"There are more than {MAX_SERIES:,} series. Use a coarser --by, --pattern or block.")
    return tilted(parts) if numbering.uneven else parts


def cut(name: str, given: Sample, numbering: Numbering, everything: int) -> Iterator[Part]:
    """The parts of one series, among `everything` serials. Drops come first, then batches, then runs."""
    sample, step = trimmed(given, numbering), numbering.step
    try:
        require_possible(sample, Numbering(None if numbering.round else numbering.start, step))
    except DataError as error:
        raise error.within(name) from None
    if not sample.whole and (numbering.splits or numbering.batches or numbering.uneven):
        flag = next(
            flag for flag in ("round", "batches", "uneven", "block_size", "split_gaps") if getattr(numbering, flag)
        )
        raise UsageError(f"{FLAGS[flag].option} needs the whole sample, not order statistics or a summary.")
    batching = best_batching(sample.values, step) if numbering.batches and sample.n else Batching()
    sightings = scans.leaders(sample.values, batching.width) if batching.joined else sample.values
    whole = Part(name, sample, Numbering(numbering.start, step), sightings, batching=batching)
    pieces: Iterator[Part] = iter([whole])
    if numbering.block_size is not None and sample.n:
        pieces = _blocks(whole, numbering.block_size)
    elif numbering.round is not None and sample.n:
        pieces = _rounds(whole, numbering.round)
    elif numbering.split_gaps and sample.n:
        pieces = _runs(whole, GAP_RISK / everything)
    for piece in pieces:
        yield piece._replace(counts_as=len(piece.sightings), fitted=True) if batching.joined else piece


def _between(whole: Part, first: int, stop: int | None) -> Part:
    """The serials from `first` up to `stop`."""
    values = whole.sample.values
    values = values[bisect_left(values, first, key=int) : stop and bisect_left(values, stop, key=int)]
    sightings = scans.leaders(values, whole.batching.width) if whole.batching.joined else values
    return whole._replace(sample=whole_sample(values), sightings=sightings)


def _blocks(whole: Part, size: int) -> Iterator[Part]:
    values, (start, step, *_), begin = whole.sample.values, whole.numbering, 0
    assert start is not None
    while begin < len(values):
        first = int(values[begin]) - (int(values[begin]) - start) % (size * step)
        block = _between(whole, first, first + size * step)
        yield block._replace(run=f"{first}-{first + (size - 1) * step}", numbering=Numbering(first, step), cap=size)
        begin += block.sample.n


def _rounds(whole: Part, unit: int) -> Iterator[Part]:
    step = whole.numbering.step
    firsts = [int(whole.sightings[i]) for i in rounds.restarts(whole.sightings, unit, step)]
    for first, following in pairwise([*firsts, None]):
        assert first is not None
        run, start = _between(whole, first, following), rounds.start_below(first, unit, step)
        cap = following and max((rounds.start_below(following, unit, step) - start) // step, 0)
        run = run._replace(run=f"from {start}", numbering=Numbering(start, step), fitted=True)
        yield run._replace(cap=cap and max(cap, run.reach))


def _runs(whole: Part, risk_per_serial: float) -> Iterator[Part]:
    """Cut at the widest gap and test each side afresh, so that a sparse run is not judged by a dense one."""
    pending, firsts, done = [whole.sightings], [], 0
    while pending:
        values = pending.pop()
        advance("Finding gaps", done / whole.sample.n)
        if gap := widest_gap(values, whole.numbering.step, risk_per_serial * len(values)):
            pending += [values[gap.upper :], values[: gap.upper]]
        else:
            done += len(values)
            firsts.append(int(values[0]))
    for first, following in zip(firsts, [*firsts[1:], None], strict=True):
        run = _between(whole, first, following)
        name = f"{first}-{run.sample.highest}" if run.sample.n > 1 else f"{first}"
        yield run._replace(run=name, fitted=len(firsts) > 1)


def spread_of(part: Part) -> tilt.Spread | None:
    """Where a part's sightings lie. With an unknown start, the lowest only marks the origin."""
    lost = part.numbering.start is None
    if len(part.sightings) <= lost:
        return None
    below = part.origin - (0 if lost else part.numbering.step)
    mean = scans.mean_above(part.sightings[lost:], below) / (int(part.sightings[-1]) - below)
    return tilt.Spread(len(part.sightings) - lost, mean)


def tilted(parts: Sequence[Part]) -> list[Part]:
    """The parts, each counting as the even sample that says as much about its ends."""
    spreads = [spread_of(part) for part in parts]
    _, posterior = tilt.slopes([spread for spread in spreads if spread])
    mirrored = {-slope: weight for slope, weight in posterior.items()}

    def weighed(part: Part, spread: tilt.Spread) -> Part:
        size = tilt.even_equivalent(spread, posterior)
        if part.numbering.start is None:
            bottom = tilt.even_equivalent(spread._replace(mean=1 + 1 / spread.seen - spread.mean), mirrored)
            # The estimator takes both ends to be alike, so the thinner one must have the larger say.
            size = 1 + max(1, min(2 / (1 / size + 1 / bottom), 1.15 * min(size, bottom)))
        return part._replace(counts_as=max(1, round(size)), fitted=True)

    return [weighed(part, spread) if spread else part for part, spread in zip(parts, spreads, strict=True)]


def point_estimate(parts: Sequence[Part]) -> Fraction:
    """The estimated total alone. A part too small to estimate adds the units seen."""
    return sum((s.estimate if (s := part.statistic) else Fraction(part.sample.n) for part in parts), Fraction(0))
