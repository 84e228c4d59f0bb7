import io
import json
import random

import duckdb
import pytest

import gtank

TABLE = "model,year,serial\nA,1981,19\nA,1982,40\nB,1983,35\nB,1990,60\nB,1990,60\nB,2001,500\n"


def from_text(text, **flags):
    return gtank.estimate_from(io.StringIO(text), **flags)


def test_the_result_accounts_for_every_row():
    result = from_text(TABLE + "A,1950,\nA,1950,7\n", by="model", where="year<2000", exclude=7)
    assert result.estimate == (40 * 3 / 2 - 1) + (60 * 3 / 2 - 1)
    counts = {"used": 4, "blank": 1, "repeated": 1, "skipped": 0, "filtered": 1, "excluded": 1}
    assert result.to_dict()["input"] == {"column": "serial"} | counts
    assert any("repeat" in notice for notice in result.input.notices)


@pytest.mark.parametrize(
    "result",
    [
        lambda: gtank.estimate([19, 60], profile=[1], prior="flat"),
        lambda: gtank.estimate_groups({"A": [3, 9], "B": [5]}, start="unknown"),
        lambda: from_text(TABLE, by="model", total=False),
        lambda: gtank.plan(1000, 0.05),
        lambda: gtank.simulation_summary(N=9, n=2, sims=3, seed=1),
    ],
)
def test_every_result_is_strict_json(result):
    record = result().to_dict()
    assert json.loads(json.dumps(record, allow_nan=False)) == record


@pytest.mark.parametrize("start", [1, "unknown"])
@pytest.mark.parametrize(
    "columns", ["count(distinct id) as n, min(id) as min, max(id) as max", "max(id), count(distinct id), min(id)"]
)
def test_summaries_from_an_sql_engine_give_what_the_rows_give(start, columns, tmp_path):
    r, rows, summaries = random.Random(1), tmp_path / "orders.csv", tmp_path / "summaries.csv"
    orders = [(shop, v) for shop, n in enumerate([1, 5, 40]) for v in r.sample(range(1, 10**12), n)]
    rows.write_text("shop,id\n" + "".join(f"s{shop},{v}\n" for shop, v in orders + orders[:3]))
    duckdb.sql(f"copy (select shop, {columns} from '{rows}' group by shop) to '{summaries}'")
    whole = gtank.estimate_from(rows, column="id", by="shop", start=start)
    short = gtank.estimate_from(summaries, by="shop", start=start)
    assert (short.estimate_exact, short.interval, short.input.used) == (whole.estimate_exact, whole.interval, 46)


def test_one_summary_is_what_the_flags_give():
    assert from_text("count,max\n4,60\n").estimate == gtank.estimate_from(n=4, max=60).estimate == 74
    assert from_text("serial,count,max\n19,1,5\n60,1,5\n").estimate == 89


@pytest.mark.parametrize(
    ("text", "flags", "naming"),
    [
        ("shop,n,max\na,4,60\nb,2,9\n", {}, "line 3.*--by"),
        ("shop,n,max\na,4,60\nA,2,9\n", {"by": "shop"}, "do not add up"),
        ("shop,n,min,max\na,4,1,9\nb,40,1,9\n", {"by": "shop"}, "line 3: In series 'b': 40 different serials"),
        ("n,max\nmany,60\n", {}, "count 'many'"),
        ("n,max\n4,\n", {}, "no max"),
        (TABLE, {"colum": "x"}, "Did you mean 'column'"),
    ],
)
def test_refusals(text, flags, naming):
    with pytest.raises(gtank.GtankError, match=naming):
        from_text(text, **flags)
