"""Typed sources: Parquet, JSON Lines, SQLite, folders of parts, data frames and the engines behind lazy ones."""

import datetime as dt
import json
import sqlite3
from contextlib import closing
from decimal import Decimal
from fractions import Fraction

import duckdb
import numpy as np
import polars
import pyarrow
import pyarrow.parquet
import pytest

import gtank

SERIALS = [19, 40, 42, 60]


def figures(result):
    """The count and the highest serial of each series."""
    record = result.to_dict()
    return {group["name"]: (group["n"], group["statistic"]) for group in record["groups"]}


def orders(rows):
    """Orders with repeats, nulls, and labels that differ only in case."""
    rng = np.random.default_rng(rows)
    sites, serials = rng.choice(["north", "North", "south", "east"], rows), rng.integers(1, 5 * rows, rows)
    return polars.DataFrame(
        {
            "site": sites,
            "serial": [None if serial % 97 == 0 else serial for serial in serials.tolist()],
            "price": rng.integers(100, 999, rows) / 10,
            "sold": [dt.date(2020, 1, 1) + dt.timedelta(days=serial * 100 // rows) for serial in serials.tolist()],
        }
    )


def counted_by_hand(frame):
    serials = {}
    for site, serial, price, sold in frame.rows():
        if serial is not None and price > 30.5 and sold < dt.date(2021, 3, 1) and site != "east":
            serials.setdefault(site.lower(), set()).add(serial)
    return {site: (len(values), max(values)) for site, values in serials.items()}


def estimated(source):
    result = gtank.estimate_from(source, column="serial", by="site", where=["price>30.5", "sold<2021-03", "site!=east"])
    return {name.lower(): value for name, value in figures(result).items()}


def in_sqlite(frame, path):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute('create table "my ""orders""" (site, serial, price, sold)')
        rows = frame.with_columns(polars.col("sold").cast(str)).rows()
        database.executemany('insert into "my ""orders""" values (?, ?, ?, ?)', rows)
    return path


def written(method, **options):
    def write(frame, path):
        getattr(frame, method)(path, **options)
        return path

    return write


SOURCES = {
    "csv": written("write_csv"),
    "parquet": written("write_parquet"),
    "jsonl": written("write_ndjson"),
    "folder": written("write_parquet", partition_by="site"),
    "sqlite": in_sqlite,
    "polars": lambda frame, path: frame,
    "pandas": lambda frame, path: frame.to_pandas(),
    "arrow": lambda frame, path: frame.to_arrow(),
    "mapping": lambda frame, path: frame.to_pandas().to_dict(),
    "lazy": lambda frame, path: frame.lazy(),
    "duckdb": lambda frame, path: duckdb.from_arrow(frame.to_arrow()),
}


@pytest.mark.parametrize("rows", [200, 30_000])
@pytest.mark.parametrize("kind", SOURCES)
def test_every_source_of_the_same_rows_gives_the_same_counts(kind, rows, tmp_path):
    frame = orders(rows)
    assert estimated(SOURCES[kind](frame, tmp_path / f"orders.{kind}")) == counted_by_hand(frame)


@pytest.mark.spark
def test_a_spark_frame_gives_the_same_counts(tmp_path, monkeypatch):
    from pyspark.sql import SparkSession

    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    builder = builder.config("spark.driver.host", "127.0.0.1").config("spark.sql.shuffle.partitions", "2")
    frame = orders(3000)
    frame.write_parquet(tmp_path / "orders.parquet")
    with builder.getOrCreate() as spark:
        table = spark.read.parquet(str(tmp_path / "orders.parquet"))
        assert estimated(table) == counted_by_hand(frame)
        table.write.partitionBy("site").csv(str(tmp_path / "parts"), header=True)
    assert estimated(tmp_path / "parts") == counted_by_hand(frame)


def test_an_engine_says_which_checks_a_summary_cannot_have_and_gives_rows_to_flags_that_need_them():
    frame = polars.DataFrame({"serial": [*SERIALS, 60, None, 9000]}).lazy()
    assert any("outliers" in notice for notice in gtank.estimate_from(frame).input.notices)
    assert gtank.estimate_from(frame, exclude=[9000]).estimate == 74


def test_an_engine_refuses_negative_serials():
    frame = polars.DataFrame({"serial": [*SERIALS, -3]}).lazy()
    with pytest.raises(gtank.DataError, match="negative"):
        gtank.estimate_from(frame)
    assert gtank.estimate_from(frame, skip_bad=True).estimate == 74


@pytest.mark.parametrize("copies", [1, 10_000])
def test_types_are_evidence_and_unused_columns_do_not_matter(copies, tmp_path):
    table = {
        "scan": [b"\xff\xfe"] * 4,
        "parts": [[1, 2]] * 4,
        "serial": [Decimal(f"{serial}.000") for serial in SERIALS],
        "long": [2**62 + serial for serial in SERIALS],
    }
    path = tmp_path / "typed.parquet"
    pyarrow.parquet.write_table(pyarrow.table({name: values * copies for name, values in table.items()}), path)
    assert gtank.estimate_from(path, column="serial").estimate == 74
    assert gtank.estimate_from(path, column="long").estimate_exact == Fraction(5, 4) * (2**62 + 60) - 1


def test_a_json_object_may_be_keyed_by_serial(tmp_path):
    path = tmp_path / "register.json"
    for value in ("2020-01-05", {"colour": "red"}):
        path.write_text(json.dumps(dict.fromkeys(SERIALS, value)))
        assert gtank.estimate_from(path).estimate == 74


def parts(folder, **files):
    folder.mkdir()
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder


def test_a_folder_passes_over_markers_and_takes_parts_with_a_header_alone(tmp_path):
    folder = parts(tmp_path / "out", _SUCCESS="", a="serial,kind\n", b="serial,kind\n19,x\n40,x\n")
    (folder / "c").write_text("serial,kind\n42,x\n60,x\n")
    assert gtank.estimate_from(folder).estimate == 74


@pytest.mark.parametrize("second", ["price,kind\n42,x\n", "PAR1\x15 cut short"])
def test_no_part_of_a_folder_is_skipped(second, tmp_path):
    with pytest.raises(gtank.GtankError, match="second"):
        gtank.estimate_from(parts(tmp_path / "out", first="serial,kind\n19,x\n", second=second))


def test_sqlite_is_left_unchanged_and_a_lock_is_named(tmp_path):
    path = in_sqlite(orders(50), tmp_path / "shop?.db")
    before = path.read_bytes()
    gtank.estimate_from(path, column="serial")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])
    with closing(sqlite3.connect(path)) as writer:
        writer.execute("begin exclusive")
        with pytest.raises(gtank.DataError, match=r"shop.*locked"):
            gtank.estimate_from(path, column="serial")


def test_an_engine_s_rows_without_a_serial_are_counted():
    frame = polars.DataFrame({"site": list("abcde"), "serial": [*SERIALS, None]}).lazy()
    assert gtank.estimate_from(frame, drop_top=1).input.blank == 1
