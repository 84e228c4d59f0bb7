"""Cutting a sample into series that are each numbered on their own."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from gtank.arguments import MAX_SERIES
from gtank.errors import DataError, UsageError
from gtank.inference.samples.sample import Sample, reduce, require_possible, trimmed, whole_sample
from gtank.inference.samples.scheme import Numbering
from gtank.inference.samples.spacings import GAP_RISK, widest_gap
from gtank.progress import advance


class Part(NamedTuple):
    """One series, with its drops made. `cap` is the most units it can have."""

    name: str
    sample: Sample
    numbering: Numbering
    cap: int | None = None


def parts_of(samples: Mapping[str, Sample], numbering: Numbering) -> list[Part]:
    """The series that named samples fall into. Serials are dropped before blocks and runs are cut."""
    plain = Numbering(numbering.start, numbering.step)
    everything = sum(sample.n for sample in samples.values())
    parts: list[Part] = []
    for name, given in samples.items():
        sample = trimmed(given, numbering)
        try:
            require_possible(sample, plain)
        except DataError as error:
            raise error.within(name) from None
        if numbering.splits and not sample.whole:
            raise UsageError("--block-size and --split-gaps need the whole sample, not order statistics or a summary.")
        if numbering.block_size is not None and sample.n:
            pieces = _blocks(sample, plain, numbering.block_size)
        elif numbering.split_gaps and sample.n:
            pieces = _runs(sample, plain, GAP_RISK / everything)
        else:
            pieces = iter([Part("", sample, plain)])
        for piece in pieces:
            parts.append(piece._replace(name=" ".join(filter(None, [name, piece.name]))))
            if len(parts) > MAX_SERIES:
                raise DataError(f"There are more than {MAX_SERIES:,} series. Use a coarser --by, --pattern or block.")
    return parts


def _blocks(sample: Sample, numbering: Numbering, size: int) -> Iterator[Part]:
    assert numbering.start is not None
    values, width, begin = sample.values, size * numbering.step, 0
    while begin < len(values):
        first = int(values[begin]) - (int(values[begin]) - numbering.start) % width
        end = bisect_left(values, first + width, begin, key=int)
        name = f"{first}-{first + width - numbering.step}"
        yield Part(name, whole_sample(values[begin:end]), numbering._replace(start=first), size)
        begin = end


def _runs(sample: Sample, numbering: Numbering, risk_per_serial: float) -> Iterator[Part]:
    """Cut at the widest gap and test each side afresh, so that a sparse run is not judged by a dense one."""
    pending, done = [sample.values], 0
    while pending:
        values = pending.pop()
        advance("Finding gaps", done / sample.n)
        if gap := widest_gap(values, numbering.step, risk_per_serial * len(values)):
            pending += [values[gap.upper :], values[: gap.upper]]
        else:
            done += len(values)
            yield Part(
                f"{values[0]}-{values[-1]}" if len(values) > 1 else f"{values[0]}", whole_sample(values), numbering
            )


def point_estimate(samples: Mapping[str, Sample], numbering: Numbering) -> Fraction:
    """The estimated total alone. A series too small to estimate adds the units seen."""
    total = Fraction(0)
    for part in parts_of(samples, numbering):
        statistic = reduce(part.sample, part.numbering)
        total += statistic.estimate if statistic else part.sample.n
    return total
