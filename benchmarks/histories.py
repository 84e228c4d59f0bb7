"""Generated histories of production with known curves, and samples of dated serials from them."""

import math
from datetime import date, timedelta

import numpy as np

FIRST_DAY, DAYS = date(2015, 1, 1), 1826

# The pace of production through the history, from 0 to 1.
PACES = {
    "steady": lambda x: 1 + 0 * x,
    "a ramp": lambda x: 0.1 + 2 * x,
    "tenfold growth": lambda x: 10**x / 4,
    "a life cycle": lambda x: 0.05 + 6 * x * (1 - x),
    "seasons": lambda x: 1 + 0.7 * np.sin(10 * math.pi * x),
    "bursts": lambda x: 0.2 + 4.0 * (np.sin(37 * x) * np.sin(91 * x) > 0.4),
    "stalls": lambda x: 1.5 * (np.sin(53 * x) + np.sin(131 * x) > -0.5),
    "a pause of half a year": lambda x: 1.0 * (np.abs(x - 0.55) > 0.05),
}
# This one needs late dates, or nothing is seen of the years after it.
STOPPED = {"a stop after two years": lambda x: 1.0 * (x < 0.4)}


class History:
    """About a hundred units a working day, with a pace that also wanders from week to week."""

    def __init__(self, rng, pace):
        days = np.arange(DAYS)
        wander = rng.gamma(10, 1 / 10, DAYS // 7 + 1)[days // 7]
        self.rng, self.made = rng, np.cumsum(rng.poisson(100 * pace(days / DAYS) * wander * (days % 7 < 5)))

    def sample(self, size, late=0.0, until=DAYS):
        """Serials and their dates. A `late` share is seen only at some time between its making and the end."""
        serials = 1 + self.rng.choice(self.made[until - 1], size, replace=False)
        days = np.searchsorted(self.made, serials)
        days = np.where(self.rng.random(size) < late, self.rng.integers(days, until), days)
        return serials, [day_of(day) for day in days]

    def by(self, day):
        return int(self.made[min((day - FIRST_DAY).days, DAYS - 1)]) if day >= FIRST_DAY else 0

    def in_year(self, year):
        return self.by(date(year, 12, 31)) - self.by(date(year - 1, 12, 31))

    def date_of(self, serial):
        return day_of(np.searchsorted(self.made, serial))


def day_of(number):
    return FIRST_DAY + timedelta(days=int(number))
