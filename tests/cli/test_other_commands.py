import csv
import io
import math
from itertools import combinations

import pytest

import gtank
from tests.reference import at_most, mass, near

DRAWS = "simulate --N 1e18 --n 20 --ranks 12,3 --sims 70_000 --seed 5"
VALUES = "mass\n2.5\n-1\n2.5\n7\n"


def test_a_seed_gives_the_same_draws_in_every_format(cli):
    draws = gtank.simulate(N=10**18, n=20, ranks=[12, 3], sims=70_000, seed=5).tolist()
    long = [f"{sim},20,{k},{x}" for sim, row in enumerate(draws, 1) for k, x in zip((12, 3), row, strict=True)]
    assert cli(DRAWS).out.splitlines() == ["sim,n,rank,value", *long]
    assert cli(f"{DRAWS} --wide").out.splitlines() == ["x12,x3", *(f"{a},{b}" for a, b in draws)]
    assert cli(f"{DRAWS} --format json").json["draws"] == draws
    assert f"{draws[4][1]:,}" in cli(f"{DRAWS} --format table").out


def test_an_unseeded_run_can_be_repeated(cli):
    shown = cli("simulate --N 1e9 --n 3 --format table").out
    seed = shown.split("--seed ")[1].split(".")[0]
    assert cli(f"simulate --N 1e9 --n 3 --format table --seed {seed}").out == shown


def test_a_census_of_a_population(cli):
    assert cli("simulate --population - --n 4 --ranks 4,1", stdin=VALUES).out.split()[1:] == ["1,4,4,7.0", "1,4,1,-1.0"]
    record = cli("dist --population - --n 4 --k 2 --format json", stdin=VALUES).json
    assert (record["support"], record["variance"], record["skewness"]) == ([2.5, 2.5], 0, None)


def test_summary(cli):
    (row,) = cli("simulate --N 40 --n 20 --ranks 7 --sims 100 --summary --format json").json["ranks"]
    assert {"mean", "variance", "estimator_bias", "estimator_rmse", "coverage"} < set(row)
    assert (row["rank"], row["exact_mean"], row["exact_variance"]) == (7, near(41 / 3), near(41 * 20 * 98 / 441 / 22))


def test_dist_of_one_rank(cli):
    record = cli("dist --N 74 --n 4 --k 2 --at 1,40 --quantile 5%,0.5 --normal --format json").json
    assert (record["mean"], record["quantiles"]) == (30, [{"p": 0.05, "x": 8}, {"p": 0.5, "x": 29}])
    outside, inside = record["points"]
    assert (outside["log_pmf"], inside["sf"]) == (None, near(1 - at_most(40, 2, 4, 74)))
    assert inside["normal_pmf"] - inside["normal_error"] == near(mass(40, 2, 4, 74))


def test_dist_as_csv_lists_the_support(cli):
    rows = csv.DictReader(io.StringIO(cli("dist --N 9 --n 4 --k 2 --format csv").out))
    assert {int(row["x"]): float(row["pmf"]) for row in rows} == {x: near(mass(x, 2, 4, 9)) for x in range(2, 8)}


def test_joint_dist_of_a_population(cli):
    pairs = [(max(s), min(s)) for s in combinations([2.5, -1, 2.5, 7], 2)]
    record = cli("dist --population - --n 2 --ranks 2,1 --at 2.5,-1 --format json", stdin=VALUES).json
    assert (record["pmf"], record["log_pmf"]) == (near(pairs.count((2.5, -1)) / 6), near(math.log(1 / 3)))


def test_approx_and_plan(cli):
    assert cli("approx --N 2").out == "n,k,lrmse\n1,1,\n"
    assert len(cli("approx --N 9 --format json").json["errors"]) == 36
    # The variance is 1001·981/(19·21) = 2461 with 19 serials, and 2730 with 18.
    assert cli("plan --N 1000 --precision 5% --format json").json["n"] == 19


@pytest.mark.parametrize("columns", [40, 80])
@pytest.mark.parametrize(
    ("command", "naming"),
    [
        ("simulate --N 1e18 --n 100 --sims 3", "30 of 100 ranks"),
        ("simulate --N 5 --n 5 --sims 2 --summary", "100.0%"),
        ("simulate --population - --n 2 --sims 9", "9 samples"),
        ("dist --N 1e30 --n 9 --k 1 --at 1e29 --normal", "Shape"),
        ("dist --N 5 --n 5 --k 2 --normal", "undefined"),
        ("dist --N 12 --n 5 --ranks 2,4 --at 3,9", "0.0378788"),
        ("dist --population - --n 2 --k 1", "2.5"),
        ("approx --N 100", "n = 1"),
        ("approx --N 2", "n = 1"),
        ("plan --N 1e12 --precision 0.001% --start unknown", "needed"),
    ],
)
def test_tables_fit_the_terminal(cli, command, naming, columns):
    status, out, err = cli(f"{command} --format table", stdin=VALUES, columns=columns)
    assert (status, err) == (0, "")
    assert naming in " ".join(out.split())
    assert max(map(len, out.splitlines())) <= columns


@pytest.mark.parametrize(
    ("command", "naming"),
    [
        ("simulate --N 10 --n 20", "--n"),
        ("simulate --N 40 --n 20 --ranks 3,x", "'x'"),
        ("simulate --N 40 --n 20 --sims 0", "--sims"),
        ("simulate --N 40 --n 20 --wide --summary", "--wide"),
        ("simulate --N 40 --n 20 --column 2", "--population"),
        ("simulate --N 1e9 --n 1e5 --summary", "--ranks"),
        ("dist --N 40 --n 20", "--k"),
        ("dist --N 40 --n 20 --k 2 --quantile 95", "from 0 to 1"),
        ("dist --N 40 --n 20 --ranks 2,3 --normal", "--normal"),
        ("dist --N 40 --n 20 --ranks 2,3 --at 5", "--at"),
        ("dist --N 1e30 --n 20 --k 2 --format csv", "--at"),
        ("approx --N 1e6", "3,000"),
        ("plan --N 100 --precision 0", "--precision"),
        ("plan --N 100", "--precision"),
    ],
)
def test_bad_usage(cli, command, naming):
    status, out, err = cli(command)
    assert (status, out, naming in err) == (2, "", True)


@pytest.mark.parametrize("columns", [40, 80, 160])
@pytest.mark.parametrize("command", ["", "estimate", "timeline", "simulate", "dist", "approx", "plan"])
def test_help_fits_and_cuts_no_flag(cli, command, columns):
    text, widest = (cli(f"{command} --help", columns=width).out for width in (columns, 200))
    assert max(map(len, text.splitlines())) <= columns
    assert text.split() == widest.split()
    assert not any(part in text for part in ("<bool>", "<list", "<str>", "size N  The size"))
