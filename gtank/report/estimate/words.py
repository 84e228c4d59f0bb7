"""The answer of `gtank estimate` and its assumptions, in sentences that the report and the plot share."""

from collections.abc import Sequence
from fractions import Fraction

from gtank.errors import listed
from gtank.inference.records import Estimate, Groups, Total
from gtank.report.text import about, doubt, percent, rounded_outwards, unit_for
from gtank.request.flags import Request

TWO_INTERVALS = (
    "Confidence describes the method: it catches N in {0} of samples. "
    "Credible describes this N: it lies there with probability {0}, given the prior."
)
# After these warnings, the count may well take in numbers that no unit ever had.
_SUGGEST_UNUSED = {"start", "gap", "step", "batch", "outlier"}


def estimates_in(result: Estimate | Groups) -> list[Estimate]:
    return [result] if isinstance(result, Estimate) else [g for g in result.groups if isinstance(g, Estimate)]


def precision(result: Estimate | Total) -> float:
    """The error that figures are rounded to. A block's size can make the interval narrower than the standard error."""
    return min(result.standard_error, result.interval.high - result.interval.low)


def best_figure(result: Estimate | Total) -> str:
    """The estimate as it is shown: rounded, and within its own limits."""
    limits, unit = result.interval, unit_for(precision(result))
    rounded = int(result.estimate_exact / unit + Fraction(1, 2)) * unit
    return f"{min(max(rounded, limits.low), limits.high):,}"


def _counts_numbers(result: Estimate | Total) -> bool:
    """Whether there is a sign that some numbers belong to no unit, or to units that were not asked about."""
    warned = any(warning.code in _SUGGEST_UNUSED for warning in result.warnings)
    return warned or bool(result.input and result.input.filtered) or any(e.sightings for e in estimates_in(result))


def _window(result: Estimate | Total) -> Estimate | None:
    """The one run of a result, if it lies far up a counter whose earlier numbers may well have been used too."""
    run, *others = estimates_in(result)
    if others or (isinstance(result, Total) and len(result.groups) > 1):
        return None
    # A start that the user gave is known, and so is one such as 20,001.
    is_known = run.start is not None and not (
        isinstance(result, Total) and result.auto and len(str(run.start - 1).rstrip("0")) > 1
    )
    return None if is_known or run.first_serial < run.estimate * run.step else run


def answer(result: Estimate | Total) -> str:
    count, groups = best_figure(result), result.groups if isinstance(result, Total) else []
    if result.stated:
        editions = f" in {len(groups):,} editions" if len(groups) > 1 else ""
        return f"{result.stated:,} were made{editions}, as the serials state"
    if run := _window(result):
        reached = about(run.last_serial_exact, run.standard_error * run.step)
        return f"About {count} numbers lie in this window of a counter that had reached about {reached}"
    made = "was made" if count == "1" else "numbers were issued" if _counts_numbers(result) else "were made"
    if len(groups) < 2:
        return f"About {count} {made}"
    kind = "series" if len({group._series for group in groups}) == len(groups) else "runs"
    if isinstance(result, Total) and result.k:
        return f"About {count} {made}, in the {len(groups):,} {kind} seen and any others"
    return f"About {count} {made} in {len(groups):,} {kind}"


def headline(result: Estimate | Groups) -> list[str]:
    if not isinstance(result, Estimate | Total):
        return [f"{len(result.groups):,} series, each estimated alone{doubt(result.warnings)}."]
    if result.stated:
        agree = all(warning.code != "edition" for warning in result.warnings)
        verdict = "The numbers seen agree with that." if agree else "The numbers seen do not bear that out."
        return [f"{answer(result)}{doubt(result.warnings)}.", verdict, "The figures below leave the stated size aside."]
    limits = result.interval
    low, high = rounded_outwards(limits.low, limits.high, precision(result))
    if limits.low >= result.minimum:
        low = max(low, result.minimum)
    roughly = "roughly " if limits.approximate else ""
    between = f"between {low:,} and {high:,}" if low < high else f"exactly {low:,}"
    lines = [
        f"{answer(result)}{doubt(result.warnings)}.",
        f"With {roughly}{percent(limits.level)} confidence, {between}.",
    ]
    single = estimates_in(result)[0]
    if single._renumbered and (single is result or (isinstance(result, Total) and len(result.groups) == 1)):
        error = single.standard_error * single.step
        first = f"about {about(single.first_serial_exact, error)}"
        if single.start is not None or single.first_serial_exact < 0:
            first = "near 0" if single.start is None else f"{single.start:,}"
        steps = f" in steps of {single.step:,}" if single.step > 1 else ""
        lines.append(f"Serials run from {first} to about {about(single.last_serial_exact, error)}{steps}.")
    if _window(result):
        lines[-1] += " If the counter began lower, more were made before these; --start says where."
    return lines


def assumptions(result: Estimate | Groups, request: Request) -> str:
    estimates, assumed = estimates_in(result), []
    starts = sorted({e.start for e in estimates if e.start is not None})
    if len(starts) == 1:
        subject = "the numbering" if len(estimates) == 1 else "each series"
        assumed.append(f"{subject} starts at {starts[0]:,}")
    if len(starts) > 1 or (starts and any(e.start is None for e in estimates)):
        assumed = ["each run starts where it is shown to"]
    assumed.append("no number was skipped")
    weighed = any(e.sightings for e in estimates)
    assumed.append("the sample is otherwise even" if weighed else "every unit was equally likely to be seen")
    sentences = [f"Assumes {listed([f'that {text}' for text in assumed])}."]
    if not starts:
        sentences.append("The start is unknown, so this is based on the range.")
    if not weighed and any(e.k < e.n - (e.start is None) for e in estimates):
        sentences.append("The other ranks must be missing for reasons unrelated to their values.")
    if (request.where or request.by) and request.adds_up and not request.share:
        which = (
            "each series has its own counter" if request.by else "the rows that are left have a counter of their own"
        )
        sentences.append(f"It also assumes that {which}. For variants that draw from one, use --share COLUMN.")
    return " ".join(sentences)


def remarks(estimates: Sequence[Estimate]) -> list[str]:
    """Why a figure that looks wrong is not."""
    found = []
    if any(e.standard_error == 0 for e in estimates):
        found.append("A standard error of 0 only says that the serials seen leave no gap; go by the interval.")
    if any(not e.interval.low - 1 < e.estimate_exact < e.interval.high + 1 for e in estimates):
        found.append(
            "An unbiased estimate can lie outside its limits. It is then shown at the nearer one; JSON keeps it."
        )
    return found
