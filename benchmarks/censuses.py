"""--auto on random samples from complete real lists, whose true size is their length.

A folder holds one NAME.txt per list, with an identifier on each line, and an index.csv with the columns `name` and
`density`: the share of the numbers within the list's runs that are used.
"""

import csv
import random
import statistics
from itertools import product
from pathlib import Path
from typing import NamedTuple

import gtank

SAMPLES, SIZES = 20, (15, 60, 300)
# In a sparser list, the count of numbers says too little of the count of units.
LEAST_DENSITY = 0.75


class Score(NamedTuple):
    covered: bool
    far_off: bool
    missed_silently: bool
    width: float


def scored(sample, units, density, even):
    """No sample shows scattered unused numbers, so any count from the units to the numbers is right."""
    try:
        result = gtank.estimate_from(sample, auto=True, even=even)
    except gtank.DataError:
        return Score(False, True, False, float("inf"))
    ends, low, high = (units, units / density), result.interval.low, result.interval.high
    covered = low <= max(ends) and min(ends) <= high
    is_near = min(ends) / 2 <= result.estimate <= 2 * max(ends)
    return Score(covered, not is_near, not (covered or result.warnings), (high - low) / units)


def table_row(folder, size, even):
    with open(Path(folder, "index.csv"), newline="") as file:
        densities = {row["name"]: float(row["density"]) for row in csv.DictReader(file)}
    scores = []
    for name, density in densities.items():
        ids, r = Path(folder, f"{name}.txt").read_text().splitlines(), random.Random(f"{name} {size}")
        if density >= LEAST_DENSITY and len(ids) >= 2 * size:
            scores += [scored(r.sample(ids, size), len(ids), density, even) for _ in range(SAMPLES)]
    *rates, widths = zip(*scores, strict=True)
    cells = [*(f"{statistics.mean(rate):.0%}" for rate in rates), f"{statistics.median(widths):.2f}"]
    return f"| {size}{', `--even`' if even else ''} | {' | '.join(cells)} |"


def print_table(folder, pool):
    print("| serials | covered | off by over 2× | missed without a warning | median width |\n|---|--:|--:|--:|--:|")
    rows = [pool.submit(table_row, folder, size, even) for even, size in product((False, True), SIZES)]
    print(*(row.result() for row in rows), "", sep="\n")
