"""Samples from ways of numbering and collecting, each with its true number of units. Sizes vary from run to run."""

import math

from gtank.checkdigits import luhn


def some(r, first, made, seen):
    return r.sample(range(first, first + made), seen)


def sizes(r):
    """From 300 to 300,000 units, of which 10 to 100 were seen."""
    return round(300 * 1000 ** r.random()), round(10 * 10 ** r.random())


def unit_above(made):
    return 10 ** math.ceil(math.log10(made))


def from_one(r):
    made, seen = sizes(r)
    return some(r, 1, made, seen), made


def five_from_one(r):
    return some(r, 1, made := sizes(r)[0], 5), made


def round_start(r):
    made, seen = sizes(r)
    return some(r, r.randint(1, 9) * unit_above(made) + 1, made, seen), made


def orders_from_1001(r):
    return some(r, 1001, made := r.randint(500, 5000), 20), made


def five_orders_from_1001(r):
    return some(r, 1001, 1000, 5), 1000


def any_start(r):
    made, seen = sizes(r)
    return some(r, round(made * 100 ** r.random()), made, seen), made


def extra_digit(r):
    made, seen = sizes(r)
    return [*some(r, 1, made, seen), r.randint(made // 5, made) * 10 + r.randrange(10)], made


def near_typo(r):
    return [*some(r, 1, 1000, 15), r.randint(1200, 2000)], 1000


def lost_digit(r):
    made, seen = sizes(r)
    first = r.randrange(10 * made, 90 * made)
    return [*some(r, first, made, seen), first // 10], made


def typo_among_series(r):
    series = {name: some(r, 1, 2000, 12) for name in "PQRSTU"}
    series["S"].append(r.randint(7000, 19_999))
    return series, 12_000


def runs_anywhere(r, count):
    made, first, serials = sizes(r)[0], 1, []
    lengths = [r.randint(made // 2, made) for _ in range(count)]
    for length in lengths:
        serials += some(r, first, length, 24 * length // made)
        first += length + r.randint(3 * made, 12 * made)
    return serials, sum(lengths)


def two_runs(r):
    return runs_anywhere(r, 2)


def five_runs(r):
    return runs_anywhere(r, 5)


def short_second_run(r):
    return r.sample([*range(1, 4001), *range(20_001, 20_701)], 35), 4700


def blocks(r, prefixes, unit, seen):
    lengths = {prefix: r.randint(unit // 10, unit // 2) for prefix in prefixes}
    return r.sample([p * unit + v for p, n in lengths.items() for v in range(1, n + 1)], seen), sum(lengths.values())


def year_in_front(r):
    return blocks(r, range(1987, 1987 + r.randint(3, 9)), 10_000, 45)


def month_in_front(r):
    return blocks(r, [year * 100 + month for year in (21, 22) for month in range(1, 13)], 1000, 150)


def week_in_front_thinly(r):
    return blocks(r, range(2301, 2353), 1000, 60)


def thin_series(r):
    lengths = [r.randint(1000, 9000) for _ in range(10)]
    return {i: some(r, 500_001, made, r.randint(1, 4)) for i, made in enumerate(lengths)}, sum(lengths)


def stride(r):
    (made, seen), step = sizes(r), r.choice([2, 3, 7, 10, 11])
    first = r.choice([1, step, 10**9 + r.randrange(10**8)])
    return [first + step * v for v in some(r, 0, made, seen + 5)], made


def check_digit(r):
    made, seen = sizes(r)
    return [next(s for s in range(10 * v, 10 * v + 10) if luhn(str(s))) for v in some(r, 1, made, seen)], made


def batches(r):
    made = sizes(r)[0] + 5000
    return [first + i for first in some(r, 1, made - 6, r.randint(6, 25)) for i in range(r.randint(1, 6))], made


def one_batch_among_singles(r):
    first = r.randint(1, 19_900)
    return [*some(r, 1, 20_000, 10), *range(first, first + 15)], 20_000


def loose_lots(r):
    return [v for box in some(r, 0, 500, 10) for v in some(r, 100 * box + 1, 100, r.randint(2, 7))], 50_000


def many_short_runs(r):
    return [v for first in some(r, 1, 50_000, 8) for v in some(r, first, 100, 5)], 800


def weighted(r, chance):
    made, wanted, serials = sizes(r)[0] + 2000, r.randint(30, 120), set()
    while len(serials) < wanted:
        serial = r.randint(1, made)
        serials |= {serial} if r.random() < chance(serial / made) else set()
    return list(serials), made


def favours_old(r):
    return weighted(r, lambda x: 0.1**x)


def favours_new(r):
    return weighted(r, lambda x: 0.1 ** (1 - x))


def fades_out(r):
    return weighted(r, lambda x: 1 - 0.9 * x)


def prized_first_tenth(r):
    return weighted(r, lambda x: 1 if x < 0.1 else 0.15)


def misses_the_newest(r):
    return weighted(r, lambda x: x < 0.8)


def year_in_front_with_a_typo(r):
    serials, made = year_in_front(r)
    return [*serials, serials[0] * 10 + 3], made


KINDS = {
    "counted from 1": from_one,
    "the same, five serials": five_from_one,
    "a round start": round_start,
    "orders from 1,001, 20 serials": orders_from_1001,
    "five serials from 1,001 to 2,000": five_orders_from_1001,
    "any start": any_start,
    "a typo with an extra digit": extra_digit,
    "a typo of up to twice the size": near_typo,
    "any start, and a lost digit": lost_digit,
    "a typo in one of six series": typo_among_series,
    "two runs": two_runs,
    "five runs that start anywhere": five_runs,
    "a short second run": short_second_run,
    "a year in the leading digits": year_in_front,
    "the same, with a typo": year_in_front_with_a_typo,
    "a month in the leading digits": month_in_front,
    "a week, with one serial a week": week_in_front_thinly,
    "ten thin series from 500,001": thin_series,
    "a stride": stride,
    "a check digit": check_digit,
    "batches of one to six": batches,
    "one large batch among singles": one_batch_among_singles,
    "loose lots": loose_lots,
    "eight short runs that look like lots": many_short_runs,
    "old units ten times as likely": favours_old,
    "new units ten times as likely": favours_new,
    "a chance that falls in a line": fades_out,
    "a prized first tenth": prized_first_tenth,
    "the newest fifth never seen": misses_the_newest,
}
