"""The answer of `gtank estimate` and its assumptions, in sentences that the report and the plot share."""

from collections.abc import Sequence
from fractions import Fraction

from gtank.errors import listed
from gtank.inference.records import Estimate, Groups, Total
from gtank.report.text import about, doubt, percent, unit_for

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


def answer(result: Estimate | Total) -> str:
    count, groups = best_figure(result), result.groups if isinstance(result, Total) else []
    if result.stated:
        return f"{result.stated:,} were made{f' in {len(groups):,} editions' * (len(groups) > 1)}, as the serials state"
    made = "was made" if count == "1" else "numbers were issued" if _counts_numbers(result) else "were made"
    series = [group._series for group in groups]
    kind = "series" if len(set(series)) == len(series) else "runs"
    return f"About {count} {made}{f' in {len(groups):,} {kind}' * (len(groups) > 1)}"


def headline(result: Estimate | Groups) -> list[str]:
    if not isinstance(result, Estimate | Total):
        return [f"{len(result.groups):,} series, each estimated alone{doubt(result.warnings)}."]
    if result.stated:
        agree = all(warning.code != "edition" for warning in result.warnings)
        verdict = "The numbers seen agree with that." if agree else "The numbers seen do not bear that out."
        return [f"{answer(result)}{doubt(result.warnings)}.", verdict, "The figures below leave the stated size aside."]
    limits, unit = result.interval, unit_for(precision(result))
    # Rounded outwards, but never under what the serials prove.
    finer = min(unit, unit_for(limits.low))
    low, high = limits.low // finer * finer, -(-limits.high // unit) * unit
    low = max(low, result.minimum) if limits.low >= result.minimum else low
    confidence = f"With {'roughly ' * limits.approximate}{percent(limits.level)} confidence"
    lines = [
        f"{answer(result)}{doubt(result.warnings)}.",
        f"{confidence}, {f'between {low:,} and {high:,}' if low < high else f'exactly {low:,}'}.",
    ]
    single = estimates_in(result)[0]
    if single._renumbered and (single is result or (isinstance(result, Total) and len(result.groups) == 1)):
        error = single.standard_error * single.step
        first = f"about {about(single.first_serial_exact, error)}"
        if single.start is not None or single.first_serial_exact < 0:
            first = "near 0" if single.start is None else f"{single.start:,}"
        steps = f" in steps of {single.step:,}" * (single.step > 1)
        lines.append(f"Serials run from {first} to about {about(single.last_serial_exact, error)}{steps}.")
    return lines


def assumptions(result: Estimate | Groups) -> str:
    estimates = estimates_in(result)
    starts = sorted({e.start for e in estimates if e.start is not None})
    counting = "the numbering starts" if len(estimates) == 1 else "each series starts"
    assumed = [f"{counting} at {starts[0]:,}" if len(starts) == 1 else "each run starts where it is shown to"] * bool(
        starts
    )
    assumed.append("no number was skipped")
    weighed = any(e.sightings for e in estimates)
    assumed.append("the sample is otherwise even" if weighed else "every unit was equally likely to be seen")
    sentences = [f"Assumes {listed([f'that {text}' for text in assumed])}."]
    if not starts:
        sentences.append("The start is unknown, so this is based on the range.")
    if not weighed and any(e.k < e.n - (e.start is None) for e in estimates):
        sentences.append("The other ranks must be missing for reasons unrelated to their values.")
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
