"""What a total leaves out: series too small to estimate, and blocks or series with no serial in the sample."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from gtank.errors import counted, listed
from gtank.inference.exact import interval
from gtank.inference.records import AssumptionWarning
from gtank.inference.samples.scheme import Numbering
from gtank.inference.samples.series import Part, point_estimate

# So many series seen only once, and so large a share likely missed, are worth a warning.
_MANY_SINGLES, _REAL_SHARE = 5, 0.1


def too_few(parts: Sequence[Part], total: bool) -> AssumptionWarning:
    seen = sum(part.sample.n for part in parts)
    names = listed([part.quoted_name for part in parts])
    effect = f" The total counts only the {counted(seen, 'unit')} seen there, so it is too low." if total else ""
    return AssumptionWarning(
        "too-few",
        f"Too few serials to estimate series {names}: it takes two with an unknown start, and one with a known "
        f"--start.{effect}",
        None,
    )


def passed_over(parts: Sequence[Part], level: Fraction) -> AssumptionWarning | None:
    """A warning if a serial that --ranks passed over lies beyond the upper limit from the chosen ranks."""
    for part in parts:
        if part.sample.ends and (statistic := part.statistic):
            risk = interval.risks(level, interval.default_tails(statistic.k, statistic.n))[1]
            if (limit := interval.upper_limit(statistic, risk)) < part.least:
                text = (
                    f"The chosen ranks allow at most {limit:,} units, but the serial {part.sample.ends[1]:,} shows at "
                    f"least {part.least:,}, so the interval means nothing. Leave out --ranks, or a typo with --drop-top."
                )
                lead = f"In series {part.quoted_name}: " if part.name else ""
                return AssumptionWarning("outlier", lead + text, None)
    return None


def _missed(parts: Sequence[Part]) -> float:
    """A. Chao's lower estimate of the parts that were never seen, from those seen once and twice."""
    once, twice = (sum(len(part.sightings) == count for part in parts) for count in (1, 2))
    return once * (once - 1) / (2 * (twice + 1))


def _holes(parts: Sequence[Part], numbering: Numbering) -> int:
    """The empty blocks between those seen. Round runs may skip numbers on purpose, so only thin ones count."""
    neighbours = [(a, b) for a, b in pairwise(parts) if a.series == b.series]
    if numbering.block_size:
        return sum((b.origin - a.origin) // numbering.unit - 1 for a, b in neighbours)
    if not numbering.round or _missed(parts) < _REAL_SHARE * len(parts):
        return 0
    return sum(max(0, b.origin // numbering.round - a.sample.highest // numbering.round - 1) for a, b in neighbours)


def empty_blocks(parts: Sequence[Part], numbering: Numbering) -> AssumptionWarning | None:
    if not (holes := _holes(parts, numbering)):
        return None
    each = min(point_estimate(parts) / len(parts), Fraction(numbering.block_size or numbering.round or 0))
    text = (
        f"{counted(holes, 'block')} between the {len(parts):,} that were seen {'has' if holes == 1 else 'have'} no "
        f"serial in the sample, and so no part in the total. A block that was used holds about {round(each):,} units, "
        "if it is like the others."
    )
    return AssumptionWarning("unseen", text, None)


def allowance(parts: Sequence[Part], numbering: Numbering) -> tuple[Fraction, AssumptionWarning | None]:
    """The share that empty blocks may add to a total, and a warning if whole series were probably missed."""
    missed, singles = _missed(parts), sum(len(part.sightings) == 1 for part in parts)
    share = Fraction(min(_holes(parts, numbering), round(2 * missed)), len(parts))
    if singles < _MANY_SINGLES or missed < _REAL_SHARE * len(parts):
        return share, None
    text = (
        f"{singles:,} of the {len(parts):,} series were seen only once, so at least {missed:,.0f} more were probably "
        "not seen at all. They are not in the total."
    )
    return share, AssumptionWarning("unseen", text, None)
