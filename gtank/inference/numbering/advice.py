"""From faults to warnings: the flag to try, the estimate with that flag, and a summary over many series."""

from collections.abc import Mapping, Sequence

from gtank.errors import GtankError, counted, listed, quoted
from gtank.inference.numbering.checks import Fault
from gtank.inference.records import AssumptionWarning
from gtank.inference.samples import scans
from gtank.inference.samples.sample import Sample, end_serials, reduce, trimmed, whole_sample
from gtank.inference.samples.scheme import Numbering
from gtank.inference.samples.series import Part, point_estimate

_ORDER = ("step", "outlier", "start", "gap", "uneven")


def _named(part: Part) -> str:
    return quoted(part.name) if part.name else "(unnamed)"


def _without_last_digit(sample: Sample) -> Sample:
    values = sample.values
    return whole_sample(scans.sorted_distinct([v // 10 for v in values] if isinstance(values, list) else values // 10))


def _advice(part: Part, fault: Fault, given: Numbering, scope: str) -> str:
    """The flags to add to those `given`, and what they lead to."""
    flags, sample = given.flags_for(given.amended(fault.remedy)), part.sample
    if fault.code == "uneven":
        top = trimmed(sample, fault.remedy)
        statistic = reduce(top, fault.remedy)
        assert statistic is not None
        _, last = end_serials(top, fault.remedy, statistic)
        return (
            "No flag repairs a biased sample, and the true number may lie outside the interval. "
            f"{scope or 'As a cross-check, '}{flags} counts only the stretch of the highest {top.n} serials, "
            f"and puts the last serial at about {round(last):,}."
        )
    if fault.check_digit:
        flags, sample = f"{flags} --check-digit {fault.check_digit}".strip(), _without_last_digit(sample)
    estimate = round(point_estimate({"": sample}, fault.remedy))
    return f"{scope}{flags} gives about {estimate:,}." if scope else f"Try {flags}, which gives about {estimate:,}."


def warning(part: Part, fault: Fault, given: Numbering | None) -> AssumptionWarning:
    """The warning for a lone sample with the numbering `given`, or for one series of several."""
    scope = "" if given else "For this series on its own, "
    return AssumptionWarning(
        fault.code, f"{fault.text} {_advice(part, fault, given or part.numbering, scope)}", fault.p_value
    )


def too_few(parts: Sequence[Part], total: bool) -> AssumptionWarning:
    seen = sum(part.sample.n for part in parts)
    names = listed([_named(part) for part in parts])
    effect = f" The total counts only the {counted(seen, 'unit')} seen there, so it is too low." if total else ""
    return AssumptionWarning(
        "too-few",
        f"Too few serials to estimate series {names}: it takes two with an unknown start, and one with a known "
        f"--start.{effect}",
        None,
    )


def summarised(
    found: Sequence[tuple[Part, Fault]], samples: Mapping[str, Sample], given: Numbering, series: int, total: bool
) -> list[AssumptionWarning]:
    """One warning per kind of fault, which quotes the clearest case."""
    warnings = []
    for code in _ORDER:
        if not (cases := sorted((case for case in found if case[1].code == code), key=lambda case: case[1].p_value)):
            continue
        part, fault = cases[0]
        names = list(dict.fromkeys(_named(case) for case, _ in cases))
        lead = f"In series {names[0]}"
        if len(names) > 1:
            lead = f"In {len(names):,} of {series:,} series ({listed(names)}). The clearest is {names[0]}"
        advice = _advice_for_all(part, fault, samples, given, total)
        message = f"{lead}: {fault.text} {advice}" if advice else f"{lead}: {warning(part, fault, None).message}"
        warnings.append(AssumptionWarning(code, message, fault.p_value))
    return warnings


def _advice_for_all(part: Part, fault: Fault, samples: Mapping[str, Sample], given: Numbering, total: bool) -> str:
    """Advice where one flag suits every series. Dropping serials does not, and blocks have a known start."""
    if fault.code in ("outlier", "uneven") or given.block_size:
        return ""
    remedy = given._replace(
        start=fault.remedy.start, step=fault.remedy.step, split_gaps=given.split_gaps or fault.remedy.split_gaps
    )
    flags, chosen = given.flags_for(remedy), samples if total or part.name not in samples else {"": samples[part.name]}
    if fault.check_digit:
        flags = f"{flags} --check-digit {fault.check_digit}".strip()
        chosen = {name: _without_last_digit(sample) for name, sample in chosen.items()}
    try:
        estimate = round(point_estimate(chosen, remedy))
    except GtankError:
        return ""
    return f"Try {flags}, which gives about {estimate:,} {'in total' if chosen.keys() == samples.keys() else 'there'}."
