"""What an estimate returns. Every figure counts units, apart from `first_serial` and `last_serial`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple


class Interval(NamedTuple):
    """A confidence interval with both ends included. Only that of a total is `approximate`."""

    level: float
    low: int
    high: int
    tails: str
    approximate: bool = False


class LikelihoodInterval(NamedTuple):
    """Every N that is at least an eighth as likely as the most likely one."""

    low: int
    high: int


class CredibleInterval(NamedTuple):
    """The shortest run of integers that holds at least `level` of the posterior."""

    level: float
    low: int
    high: int


class ProfileRow(NamedTuple):
    """The likelihood of one N, and its ratio to the largest."""

    N: int
    likelihood: float
    log_likelihood: float
    relative: float


class AssumptionWarning(NamedTuple):
    """A reason to doubt an estimate: start, outlier, gap, step, uneven or too-few."""

    code: str
    message: str
    p_value: float | None


@dataclass(frozen=True, kw_only=True)
class Posterior:
    """The posterior of N. A moment that does not exist is None, and `pmf(N)` gives the probability of one value."""

    prior: str
    mean: float | None
    sd: float | None
    median: int
    mode: int
    interval: CredibleInterval
    threshold: int | None
    exceeds: float | None
    pmf: Callable[[int], float] = field(repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """The estimate from one series, whose `statistic` is distributed as the k-th smallest of n units."""

    name: str | None
    n: int
    k: int
    statistic: int
    start: int | None
    step: int
    estimate: float
    estimate_exact: Fraction
    variance: float
    variance_unbiased: float
    standard_error: float
    minimum: int
    mle: int
    interval: Interval
    likelihood_interval: LikelihoodInterval
    first_serial: float
    first_serial_exact: Fraction
    last_serial: float
    last_serial_exact: Fraction
    profile: tuple[ProfileRow, ...] = field(repr=False)
    posterior: Posterior | None
    warnings: list[AssumptionWarning]


@dataclass(frozen=True, kw_only=True)
class TooFew:
    """A series too small to estimate. It adds its `n` units to a total."""

    name: str
    n: int
    warnings: list[AssumptionWarning]
    estimate: None = None


@dataclass(frozen=True, kw_only=True)
class Groups:
    """Several series, and their warnings summarised."""

    groups: list[Estimate | TooFew] = field(repr=False)
    warnings: list[AssumptionWarning]


@dataclass(frozen=True, kw_only=True)
class Total(Groups):
    """Several series and their sum. Series that were never seen are not in it."""

    n: int
    estimate: float
    estimate_exact: Fraction
    variance: float
    variance_unbiased: float
    standard_error: float
    minimum: int
    interval: Interval
