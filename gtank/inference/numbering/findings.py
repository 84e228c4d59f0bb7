"""A reading in plain words: what it finds, and the question that sets it apart from another."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gtank.errors import counted, listed, quoted
from gtank.inference.numbering.proposals import Proposal
from gtank.inference.samples import tilt
from gtank.inference.samples.parts import spread_of
from gtank.inference.spacings.digits import UNKNOWN_SCHEME

# A run of so few serials, far from the others, may as well be typos.
_FEW = 3


class Finding(NamedTuple):
    """A sentence, and the code of the warning for a sample that was read otherwise, if that deserves one."""

    code: str
    text: str


def _numbers(values: Sequence[int]) -> str:
    return listed([f"{value:,}" for value in values[:4]], 4, len(values))


def _of_digits(proposal: Proposal) -> Iterator[Finding]:
    if scheme := proposal.scheme:
        why = "since no two serials differ in it alone" if scheme == UNKNOWN_SCHEME else f"by the {scheme} scheme"
        yield Finding("step", f"The last digit is a check digit, {why}.")
    if (step := proposal.request.step) > 1:
        yield Finding("step", f"The serials count in steps of {step:,}.")
    if aside := proposal.aside:
        named = [f"{value:,} in {quoted(name)}" if name else f"{value:,}" for name, value in aside[:4]]
        verb = "does" if len(aside) == 1 else "do"
        text = f"{listed(named, 4, len(aside))} {verb} not fit in with the other serials, as with typos or prototypes."
        yield Finding("outlier", text)


def _of_runs(proposal: Proposal) -> Iterator[Finding]:
    parts, several = proposal.parts, len(proposal.samples) > 1
    starts = sorted({part.start for part in parts if part.start is not None})
    if proposal.request.block_size:
        return
    if len(parts) > len(proposal.samples):
        how = "each with an unknown start"
        if starts:
            how = f"starting at {_numbers(starts)}"
            how += " and at unknown numbers" if any(part.start is None for part in parts) else ""
        far = [part for part in (parts[0], parts[-1]) if part.sample.n <= _FEW and not several]
        if far and sum(part.sample.n for part in parts) > 2 * _FEW * len(parts):
            values = [int(value) for part in far for value in part.sample.values]
            yield Finding("outlier", f"Far from the rest, {_numbers(values)} may be a short run, or typos.")
        yield Finding("gap", f"The serials fall into {len(parts):,} runs with unused numbers between, {how}.")
    elif any(part.start is None for part in parts):
        where = "Each series starts at its own" if several else "The numbering starts at an"
        yield Finding("start", f"{where} unknown number.")
    else:
        what = "The series start" if several else "The numbering starts"
        yield Finding("start" if starts[-1] > proposal.request.step else "", f"{what} at {_numbers(starts)}.")


def _of_sampling(proposal: Proposal) -> Iterator[Finding]:
    parts = proposal.parts
    if width := max(part.batching.width for part in parts):
        seen, count = sum(part.sample.n for part in parts), sum(len(part.sightings) for part in parts)
        close = "in sequence" if width == proposal.request.step else f"at most {width:,} apart"
        text = f"The {seen:,} serials came in {counted(count, 'group')} of neighbours {close}"
        yield Finding("batch", f"{text}, as if bought or logged in batches. Each group is one sighting.")
    if proposal.request.uneven:
        ratio = tilt.likely_ratio([*filter(None, map(spread_of, parts))])
        more, fewer = ("low", "high") if ratio < 1 else ("high", "low")
        times = float(f"{max(ratio, 1 / ratio):.1g}")
        text = f"The sample favours {more} numbers, which were about {times:,.0f} times as likely to be seen"
        yield Finding("uneven", f"{text} as {fewer} ones.")
    if proposal.request.even and len(parts) > 1:
        yield Finding("", "All were seen at one rate, so the total also counts those that were never seen.")


def findings(proposal: Proposal) -> list[Finding]:
    return [*_of_digits(proposal), *_of_runs(proposal), *_of_sampling(proposal)]


def question(ours: Proposal, theirs: Proposal) -> str:
    """What the user could find out to decide between two readings."""
    first, second = ours.request, theirs.request
    if ours.scheme != theirs.scheme:
        return "Is the last digit a check digit?"
    if first.step != second.step:
        return f"Do the serials count in steps of {max(first.step, second.step):,}?"
    if 0 < len(doubtful := sorted(value for _, value in set(ours.aside) ^ set(theirs.aside))) <= _FEW:
        return f"{'Is' if len(doubtful) == 1 else 'Are'} {_numbers(doubtful)} genuine?"
    if first.batches != second.batches:
        if len(ours.parts) == len(theirs.parts):
            return "Did neighbouring serials reach you together?"
        count = max(len(ours.parts), len(theirs.parts))
        return f"Are the {count:,} groups of close serials lots from a longer run, or is each a short run of its own?"
    if len(ours.parts) != len(theirs.parts):
        return "Were the numbers in the gaps ever used?"
    if [part.start for part in ours.parts] != [part.start for part in theirs.parts]:
        return "Where did the numbering start?"
    if first.even != second.even:
        return "Are there more series or runs, of which you saw nothing?"
    return "Were early and late units equally likely to reach you?"
