"""What the user asks an estimate to hold."""

from fractions import Fraction
from typing import NamedTuple

from gtank.inference.posterior.prior import Prior, checked_prior
from gtank.request.flags import Request


class Settings(NamedTuple):
    level: Fraction
    tails: str | None
    profile: tuple[int, ...] | None
    checks: bool
    prior: Prior | None
    exceeds: int | None


def settings_of(request: Request) -> Settings:
    bayesian = request.given & {"prior", "prior_min", "prior_max", "exceeds"}
    prior = checked_prior(request.prior, request.prior_min, request.prior_max) if bayesian else None
    return Settings(request.level, request.tails, request.profile, request.checks, prior, request.exceeds)
