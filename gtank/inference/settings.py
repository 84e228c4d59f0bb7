"""What the user asks an estimate to hold."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from gtank import arguments
from gtank.errors import UsageError
from gtank.inference.posterior.prior import Prior, checked_prior

MAX_PROFILE_ROWS = 10**6


class Settings(NamedTuple):
    level: Fraction
    tails: str | None
    profile: list[int] | None
    checks: bool
    prior: Prior | None
    exceeds: int | None


FLAGS = frozenset([*Settings._fields, "prior_min", "prior_max"])


def checked_settings(flags: Mapping[str, Any]) -> Settings:
    """The settings among a caller's keywords, or an error."""
    tails, profile, exceeds = map(flags.get, ("tails", "profile", "exceeds"))
    prior, prior_min, prior_max = map(flags.get, ("prior", "prior_min", "prior_max"))
    if tails not in (None, "upper", "equal"):
        raise UsageError(f"--tails is upper or equal, not {tails!r}.")
    sizes = None if profile is None else list(islice(profile, MAX_PROFILE_ROWS + 1))
    if sizes and len(sizes) > MAX_PROFILE_ROWS:
        raise UsageError(f"A profile has at most {MAX_PROFILE_ROWS:,} rows. Narrow --profile, or give it a STEP.")
    bayesian = any(value is not None for value in (prior, prior_min, prior_max, exceeds))
    return Settings(
        arguments.level(flags.get("level", 0.95)),
        tails,
        sizes and [arguments.integer(N, "Each N of --profile", least=0) for N in sizes],
        flags.get("checks", True),
        checked_prior(prior, prior_min, prior_max) if bayesian else None,
        None if exceeds is None else arguments.integer(exceeds, "--exceeds", least=0),
    )
