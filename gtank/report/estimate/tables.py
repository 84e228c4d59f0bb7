"""The report of `gtank estimate`: the answer in words, then the statistics, then the profile or the series."""

from gtank.errors import counted
from gtank.inference.records import Estimate, Groups, Posterior, TooFew, Total
from gtank.report.account import what_was_read
from gtank.report.screen import Screen
from gtank.report.text import about, fixed, percent, series_name, significant, span, unit_for

_MOST_SERIES, _SERIES_SHOWN = 60, 30
_TWO_INTERVALS = (
    "Confidence describes the method: it catches N in {0} of samples. "
    "Credible describes this N: it lies there with probability {0}, given the prior."
)


def show(result: Estimate | Groups) -> None:
    screen = Screen()
    if isinstance(result, Estimate | Total):
        _headline(screen, result)
    else:
        screen.say(f"{len(result.groups):,} series, each estimated alone{_doubt(result)}.", "bold")
    screen.say()
    if result.input:
        screen.say(what_was_read(result.input), "dim")
    if isinstance(result, Estimate):
        screen.say(_assumptions([result]), "dim")
        _statistics(screen, result)
        if result.posterior:
            _posterior(screen, result.posterior, result.standard_error)
        _profile(screen, result)
    else:
        _series(screen, result)


def _doubt(result: Estimate | Groups) -> str:
    codes = list(dict.fromkeys(warning.code for warning in result.warnings))
    return f", but this is in doubt ({'warning' if len(codes) == 1 else 'warnings'}: {', '.join(codes)})" * bool(codes)


def _headline(screen: Screen, result: Estimate | Total) -> None:
    error, limits = result.standard_error, result.interval
    unit = unit_for(error)
    # Rounded outwards, but never under what the serials prove.
    low, high = max(result.minimum, limits.low // unit * unit), -(-limits.high // unit) * unit
    count = about(result.estimate_exact, error)
    series = f" in {len(result.groups):,} series" if isinstance(result, Total) else ""
    answer = f"About {count} {'was' if count == '1' else 'were'} made{series}{_doubt(result)}."
    screen.say(answer, "bold yellow" if result.warnings else "bold green")
    confidence = f"With {'roughly ' * limits.approximate}{percent(limits.level)} confidence"
    screen.say(f"{confidence}, {f'between {low:,} and {high:,}' if low < high else f'exactly {low:,}'}.", "bold")
    if isinstance(result, Estimate) and result._renumbered:
        first = f"about {about(result.first_serial_exact, error * result.step)}"
        if result.start is not None or result.first_serial_exact < 0:
            first = "near 0" if result.start is None else f"{result.start:,}"
        steps = f" in steps of {result.step:,}" * (result.step > 1)
        screen.say(f"Serials run from {first} to about {about(result.last_serial_exact, error * result.step)}{steps}.")


def _assumptions(estimates: list[Estimate]) -> str:
    sentences = ["Assumes that every unit was equally likely to be seen."]
    if any(e.start is None for e in estimates):
        sentences.append("The start is unknown, so this is based on the range.")
    if any(e.k < e.n - (e.start is None) for e in estimates):
        sentences.append("The other ranks must be missing for reasons unrelated to their values.")
    return " ".join(sentences)


def _statistics(screen: Screen, result: Estimate) -> None:
    level = percent(result.interval.level)
    statistic = (
        f"Range, over {counted(result.k, 'rank')}" if result.start is None else f"Sufficient statistic X({result.k})"
    )
    screen.heading("Statistics")
    screen.facts(
        [
            ("Sample size n", f"{result.n:,}"),
            (statistic, f"{result.statistic:,}"),
            (
                f"Estimate {'N̂ₖ' if screen.unicode else 'N_k'} ({'unbiased' if result.start is None else 'MVUE'})",
                fixed(result.estimate_exact),
            ),
            ("Standard error", significant(result.standard_error, 3)),
            ("Variance at the estimate", significant(result.variance, 5)),
            ("Variance, unbiased", significant(result.variance_unbiased, 5)),
            ("Smallest possible N", f"{result.minimum:,}"),
            ("Most likely N (MLE)", f"{result.mle:,}"),
            (f"Exact {level} confidence interval", span(result.interval.low, result.interval.high)),
            ("1/8 likelihood interval", span(*result.likelihood_interval)),
        ]
    )


def _posterior(screen: Screen, posterior: Posterior, error: float) -> None:
    level, spread = percent(posterior.interval.level), posterior.sd or error
    mean = "does not exist"
    if posterior.mean is not None:
        mean = (
            fixed(posterior.mean) if posterior.mean < 1e9 else about(posterior.mean, max(spread, posterior.mean / 1e12))
        )
    rows = [
        ("Mean", mean),
        ("Standard deviation", significant(posterior.sd, 3, "does not exist")),
        ("Median", f"{posterior.median:,}"),
        ("Mode", f"{posterior.mode:,}"),
        (f"Shortest {level} credible interval", span(posterior.interval.low, posterior.interval.high)),
    ]
    rows += (
        [(f"P(N > {posterior.threshold:,})", significant(posterior.exceeds, 3))]
        if posterior.threshold is not None
        else []
    )
    screen.heading(f"Posterior (prior: {posterior.prior})")
    screen.facts(rows)
    screen.say(_TWO_INTERVALS.format(level), "dim")


def _profile(screen: Screen, result: Estimate) -> None:
    screen.heading("Likelihood profile")
    screen.table(
        ["N", "likelihood", "relative"],
        [[f"{row.N:,}", f"{row.likelihood:.3e}", f"{row.relative:.3f}"] for row in result.profile],
        bars=[row.relative for row in result.profile],
        marks=["MLE" * (row.N == result.mle) for row in result.profile],
    )


def _row(name: str, result: Estimate | TooFew | Total) -> list[str]:
    if isinstance(result, TooFew):
        return [name, f"{result.n:,}", "too few", "", "", ""]
    estimate, error = about(result.estimate_exact, result.standard_error), significant(result.standard_error, 2)
    return [name, f"{result.n:,}", estimate, error, f"{result.interval.low:,}", f"{result.interval.high:,}"]


def _series(screen: Screen, result: Groups) -> None:
    estimates = [group for group in result.groups if isinstance(group, Estimate)]
    screen.say(_assumptions(estimates), "dim")
    shown, level = result.groups, percent(estimates[0].interval.level)
    if len(shown) > _MOST_SERIES:
        ranked = sorted(shown, key=lambda group: -(group.estimate or 0)) if isinstance(result, Total) else shown
        shown = ranked[:_SERIES_SHOWN]
    rows = [_row(series_name(group.name), group) for group in shown]
    marks = ["!" * (isinstance(group, Estimate) and bool(group.warnings)) for group in shown]
    if isinstance(result, Total):
        rows, marks = [*rows, _row("Total", result)], [*marks, ""]
    screen.say()
    headers = ["series", "seen", "estimate", "std. error", f"{level} low", f"{level} high"]
    screen.table(headers, rows, text_first=True, marks=marks)
    notes = ["! marks a series with a warning."] * any(marks)
    if len(shown) < len(result.groups):
        which = "largest" if isinstance(result, Total) else "first"
        notes.append(f"These are the {which} {len(shown)} of {len(result.groups):,} series; --format csv lists all.")
    if isinstance(result, Total):
        notes.append("Series that were never seen are not in the total.")
        notes += ["Its interval is approximate; those of the series are exact."] * result.interval.approximate
    if any(e.estimate > e.interval.high for e in estimates):
        notes.append("An unbiased estimate can lie above its interval, as when a block's size caps that.")
    if notes:
        screen.say()
        screen.say(" ".join(notes), "dim")
    _posteriors(screen, [(series_name(g.name), g.posterior) for g in shown if isinstance(g, Estimate) and g.posterior])


def _posteriors(screen: Screen, named: list[tuple[str, Posterior]]) -> None:
    if not named:
        return
    first = named[0][1]
    level, asked = percent(first.interval.level), first.threshold is not None
    rows = [
        [
            name,
            *(significant(moment, 4, "none") for moment in (p.mean, p.sd)),
            *(f"{N:,}" for N in (p.median, p.mode, p.interval.low, p.interval.high)),
            *[significant(p.exceeds, 3)] * asked,
        ]
        for name, p in named
    ]
    screen.heading(f"Posterior of each series (prior: {first.prior})")
    headers = ["series", "mean", "sd", "median", "mode", f"{level} low", f"{level} high"]
    screen.table(headers + [f"P(N > {first.threshold or 0:,})"] * asked, rows, text_first=True)
    absent = " 'none' marks a moment that does not exist." * any(p.sd is None for _, p in named)
    screen.say(_TWO_INTERVALS.format(level) + absent, "dim")
