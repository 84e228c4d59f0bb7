"""The public API with its types. CI checks this file with mypy, and the tests run it."""

from datetime import datetime
from pathlib import Path

import gtank

HERE = Path(__file__).parent


def describe(series: gtank.Estimate | gtank.TooFew) -> str:
    if isinstance(series, gtank.TooFew):
        return f"{series.name}: too few to tell"
    limits: gtank.Interval = series.interval
    return f"{series.name}: {series.estimate:,.0f}, from {limits.low:,} to {limits.high:,}"


total: gtank.Total = gtank.estimate_groups({"A": [3, 9, 12], "B": [5]}, start="unknown")
print(*map(describe, total.groups), sep="\n")

radios: gtank.Estimate | gtank.Total = gtank.estimate_from(HERE / "radios.csv", auto=True)
codes: list[str] = [warning.code for warning in radios.warnings]
print(round(radios.estimate), codes)

posterior: gtank.Posterior | None = gtank.estimate([19, 40, 42, 60], prior="flat").posterior
if posterior is not None:
    print(posterior.mean, 74 in posterior.interval)

line: gtank.Timeline = gtank.timeline_from(HERE / "bicycles.csv")
periods: list[gtank.Period] = line.periods("year")
made: gtank.Range[datetime] = line.date_of(periods[0].serial.estimate or 1)
print(periods[0].period, made.estimate)

design: gtank.Plan = gtank.plan(N=1000, precision=0.05)
print(design.n, gtank.FPOS(k=design.n, n=design.n, N=1000).interval(0.9))
