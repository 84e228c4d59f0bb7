"""The report of `gtank estimate`: the answer in words, then the statistics, then the profile or the series."""

from collections.abc import Sequence

from gtank.errors import counted
from gtank.inference.records import Auto, Estimate, Groups, Posterior, Total
from gtank.report.account import what_was_read
from gtank.report.estimate import series, words
from gtank.report.screen import Screen
from gtank.report.text import about, fixed, percent, significant, span
from gtank.request import shell
from gtank.request.printing import Change

# A rival is shown if it has this weight, and differs by this share from the figures shown already.
_WORTH_SHOWING, _SAME = 0.01, 0.02
_MOST_INPUTS = 20


def show(result: Estimate | Groups, inputs: Sequence[str]) -> None:
    """`inputs` are the command's arguments, for the command that repeats --auto."""
    screen = Screen()
    for line, style in zip(
        words.headline(result), ["bold yellow" if result.warnings else "bold green", "bold", ""], strict=False
    ):
        screen.say(line, style)
    if isinstance(result, Total) and result.auto:
        _auto(screen, result.auto, result.estimate, inputs)
    screen.say()
    if result.input:
        screen.say(what_was_read(result.input), "dim")
    screen.say(words.assumptions(result), "dim")
    if isinstance(result, Groups) and not (isinstance(result, Total) and result.auto and len(result.groups) == 1):
        series.show(screen, result)
        return
    single = result if isinstance(result, Estimate) else result.groups[0]
    assert isinstance(single, Estimate)
    if single is result:
        _statistics(screen, single)
    if single.posterior:
        _posterior(screen, single.posterior, single.standard_error)
    if single is result:
        _profile(screen, single)


def _auto(screen: Screen, auto: Auto, estimate: float, inputs: Sequence[str]) -> None:
    screen.heading("What --auto found")
    screen.say(" ".join(auto.findings))
    rivals, figures = [], [estimate]
    for rival in auto.rivals:
        if rival.weight >= _WORTH_SHOWING and all(abs(rival.estimate / figure - 1) > _SAME for figure in figures):
            rivals.append(rival)
            figures.append(rival.estimate)
    if rivals:
        screen.say()
        screen.say("The interval also allows for these readings, by their weight:")
        for rival in rivals:
            figure = about(rival.estimate, rival.estimate / 30)
            screen.say(f"{rival.weight:5.0%}  about {figure}, {Change.between(auto.flags, rival.flags)}")
    screen.say()
    screen.say("The same estimate, without the rivals:")
    shown = inputs if len(inputs) <= _MOST_INPUTS else ["INPUT..."]
    screen.command(shell.line(["gtank", "estimate", *shown, *auto.flags]))


def _statistics(screen: Screen, result: Estimate) -> None:
    level = percent(result.interval.level)
    statistic = (
        f"Range, over {counted(result.k, 'rank')}" if result.start is None else f"Sufficient statistic X({result.k})"
    )
    kind = "approximate" if result.sightings else "unbiased" if result.start is None else "MVUE"
    exact = "Approximate" if result.interval.approximate else "Exact"
    screen.heading("Statistics")
    screen.facts(
        [
            ("Sample size n", f"{result.n:,}"),
            *[("Counts as an even sample of", f"{result.sightings or 0:,}")] * bool(result.sightings),
            (statistic, f"{result.statistic:,}"),
            (f"Estimate {'N̂ₖ' if screen.unicode else 'N_k'} ({kind})", fixed(result.estimate_exact)),
            ("Standard error", significant(result.standard_error, 3)),
            ("Variance at the estimate", significant(result.variance, 5)),
            ("Variance, unbiased", significant(result.variance_unbiased, 5)),
            ("Smallest possible N", f"{result.minimum:,}"),
            ("Most likely N (MLE)", f"{result.mle:,}"),
            (f"{exact} {level} confidence interval", span(result.interval.low, result.interval.high)),
            ("1/8 likelihood interval", span(*result.likelihood_interval)),
        ]
    )
    for remark in words.remarks([result]):
        screen.say(remark, "dim")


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
    screen.say(words.TWO_INTERVALS.format(level), "dim")


def _profile(screen: Screen, result: Estimate) -> None:
    screen.heading("Likelihood profile")
    screen.table(
        ["N", "likelihood", "relative"],
        [[f"{row.N:,}", f"{row.likelihood:.3e}", f"{row.relative:.3f}"] for row in result.profile],
        bars=[row.relative for row in result.profile],
        marks=["MLE" * (row.N == result.mle) for row in result.profile],
    )
