import gzip
import io
import random

import numpy as np
import pytest

import gtank
from gtank.reading.formats import containers
from gtank.reading.formats.text import blocks
from gtank.reading.rows import collector, reader
from gtank.request.checking import checked
from tests.reading.helpers import read, serials

WORDS = ["north", "old town", "Köln", "n/a", "12 Main St", "x"]
SPELLINGS = [
    str,
    "{:012}".format,
    "{:,}".format,
    "SN-{:05}".format,
    "INV-2024-{}/A".format,
    "#{}".format,
    lambda v: f"{v:,}".replace(",", "\xa0"),
    lambda v: f"{v:,}".replace(",", "'"),
]


def delimited(r, rows):
    mark = r.choice(",;\t|")
    quoted = [[f'"{cell}"' if mark in cell or r.random() < 0.2 else cell for cell in row] for row in rows]
    if len(rows[0]) == 1:
        quoted = [[f'"{cell}"'] for (cell,) in rows]
    return [mark.join(row) for row in quoted]


def aligned(r, rows):
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    justify = r.choice([str.ljust, str.rjust])
    return ["  ".join(map(justify, row, widths)) for row in rows] if len(widths) > 1 else delimited(r, rows)


def markdown(r, rows):
    lines = ["| " + " | ".join(row) + " |" for row in rows]
    return [lines[0], "|" + "---|" * len(rows[0]), *lines[1:]]


def saved(r, lines):
    text = r.choice(["\n", "\r\n", "\r"]).join(lines + [""] * r.randint(0, 2))
    content = text.encode(r.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    return gzip.compress(content) if r.random() < 0.2 else content


def random_table(r):
    values = r.sample(range(1, 10 ** r.choice([2, 4, 7, 18])), r.randint(2, 12))
    spell, before, after = r.choice(SPELLINGS), r.randint(0, 2), r.randint(0, 2)
    rows = [[*["site", "seen by"][:before], r.choice(["serial", "Serial No.", "S/N"]), *["note", "owner"][:after]]]
    rows += [[*r.choices(WORDS, k=before), spell(v), *r.choices(WORDS, k=after)] for v in values]
    lines = r.choice([delimited, aligned, markdown])(r, rows)
    lines.insert(r.randint(0, len(lines)), r.choice(["", "# checked, twice"]))
    return values, r.choice([[], ["Register of 1998", ""]]) + lines


@pytest.mark.parametrize("seed", range(8))
def test_any_table_reads_back(seed):
    r = random.Random(seed)
    for _ in range(60):
        values, lines = random_table(r)
        assert serials(saved(r, lines)) == sorted(values), lines


@pytest.mark.parametrize("seed", range(4))
def test_any_plain_list_reads_back(seed):
    r = random.Random(seed)
    for _ in range(60):
        values, mark = r.sample(range(1000, 10**7), r.randint(1, 30)), r.choice([" ", ",", ", ", ";", "\t", "\n"])
        across = r.choice([width for width in range(1, 32) if width >= len(values) or len(values) % width])
        lines = [mark.join(map(str, values[i : i + across])) for i in range(0, len(values), across)]
        assert serials(saved(r, lines)) == sorted(values), lines


def outcome(content, **options):
    try:
        reading = read(content, **options)
    except gtank.GtankError as error:
        return str(error)
    return {name: sorted(values) for name, values in reading.groups.items()}, reading.notices, reading.skipped


@pytest.mark.parametrize("seed", range(8))
def test_arbitrary_bytes_give_a_result_or_a_clean_error(seed):
    r = random.Random(seed)
    flags = [{}, {"skip_bad": True}, {"as_list": True}, {"base": 16}, {"by": 1}, {"delimiter": " "}, {"header": True}]
    flags += [{"check_digit": "any"}, {"thousands": "."}, {"prefixes": "separate"}, {"pattern": r"(\w*)$"}]
    for _ in range(150):
        content = bytearray("\n".join(random_table(r)[1]).encode())
        for _ in range(r.choice([1, 3, 30])):
            place = r.randrange(len(content) + 1)
            content[place : place + r.choice([0, 1, 40])] = r.choice(
                [r.randbytes(1), *(bytes([b]) for b in b'"\n,. #-|07')]
            )
        result = outcome(bytes(content), **r.choice(flags))
        assert result if isinstance(result, str) else all(0 <= v < 10**38 for vs in result[0].values() for v in vs)


ODDITIES = [
    "",
    " ",
    "NA",
    " 12",
    "12 ",
    "1.5",
    "-4",
    "1e5",
    "9" * 19,
    "9" * 40,
    "７",
    "1:2",
    "x7",
    "7x",
    "serial",
    "# a",
]
STRAY_LINES = [
    "TOTAL,77,x",
    " sum,78,x",
    "",
    "# a note,5,6",
    "#,5,6",
    "5",
    ",,",
    ",,,,",
    '"a,\nb",5,c',
    '"",5,""',
    '5" x,6,y"',
    "a,5,b,c",
    "---",
]


def observed(content, flags):
    """All that reading gives, or its error."""
    try:
        seen = reader.observe([io.BytesIO(content.encode())], checked("estimate_from", flags | {"n": 1}))
    except gtank.GtankError as error:
        return str(error), error.notices
    columns = [list(column or ()) for column in (seen.serial, seen.series, seen.line, seen.rank, seen.size)]
    ledger = seen.ledger
    return columns, seen.names, seen.origin, ledger.notices, ledger.skipped, ledger.filtered, ledger.excluded


LONG_FILES = [
    ("{}", {}),
    ('"{}"', {}),
    (" {} ", {}),
    ("SN-{}", {"prefixes": "separate"}),
    ("#{}", {}),
    ("24-{}-b", {}),
    ("{}-Jan", {}),
    ("7.{}", {}),
    ("{label}{}", {"prefixes": "separate"}),
    ("{label}{}", {"prefixes": "shared"}),
    ("W{digit}-{}", {"pattern": r"W(?P<series>\d+)-(?P<serial>\d+)"}),
    ("{label}{digit}/{}", {"pattern": r"(?P<series>\D+)(?P<series2>[0-9]{1})/(?P<serial>\d+)"}),
    ("W{digit}-{}", {"pattern": r"(\d+)$", "prefixes": "separate"}),
    ("W{digit}-{}", {"pattern": r"W[1-4]-(\d+)"}),
    ("W{digit}-{}", {}),
    ("{}", {"exclude": "40"}),
]
LAYOUTS = [
    ("serial", "{}", {}),
    ("a,serial,c", "a,{},1.5", {}),
    ("a,serial,c", '"é, ""b""",{},', {"by": "a"}),
    ("serial,a,c", "{},{label},{digit}", {"by": ["a", "c"]}),
    ("a,c,serial", "{label},{digit},{}", {"where": ["c>2", "a!=b"]}),
    ("rank,value,n", "{digit},{},20", {}),
]


@pytest.mark.parametrize("seed", range(len(LONG_FILES) * len(LAYOUTS)))
def test_the_fast_path_gives_what_the_general_path_gives(seed, monkeypatch):
    r = random.Random(seed)
    (spelling, code), (header, layout, rows) = LONG_FILES[seed // len(LAYOUTS)], LAYOUTS[seed % len(LAYOUTS)]

    def line(value, late=False):
        words = {"label": r.choice(["A", "a", "B", "É", "Zed"][: 3 + 2 * late]), "digit": r.randint(1, 5 + 4 * late)}
        return layout.format(spelling.format(value, **words), **words)

    lines = [header, *(line(r.randrange(32, 10 ** r.choice([2, 8, 9, 18])), late=i > 500) for i in range(800))]
    for _ in range(r.choice([0, 2, 20])):
        odd = [layout.format(r.choice(ODDITIES), label="", digit="x"), line(r.choice(["5", "x", "40"])), header]
        lines.insert(r.randint(320, len(lines)), r.choice(odd + STRAY_LINES[: seed % 14]))
    content, flags = "\n".join(lines), {"skip_bad": r.random() < 0.8} | code | rows
    monkeypatch.setattr(collector, "TEXTS_KEPT", 10)
    general = observed(content, flags)

    monkeypatch.setattr(reader, "_BULK_FROM", 1)
    monkeypatch.setattr(containers, "_FIRST_CHUNK", 200)
    monkeypatch.setattr(containers, "_CHUNK", r.choice([300, 3000]))
    assert observed(content, flags) == general


@pytest.mark.parametrize(
    ("row", "flags"),
    [
        ("x,{}", {}),
        ("x,SN-{}", {"prefixes": "separate"}),
        ('"shop, {digit}",{}', {"by": "a"}),
        ("x,W{digit}-{}", {"pattern": r"W(?P<series>\d)-(?P<serial>\d+)"}),
        ("{digit},{}", {"where": "a<5"}),
    ],
)
def test_long_files_take_the_fast_path(row, flags, monkeypatch):
    slow, add = [], collector.Collector.add
    monkeypatch.setattr(collector.Collector, "add", lambda *arguments: slow.append(1) or add(*arguments))
    content = "a,serial\n" + "".join(row.format(7 * i, digit=i // 9000) + "\n" for i in range(1, 90_000))
    assert sum(map(len, read(content, **flags).groups.values())) == (44_999 if "where" in flags else 89_999)
    assert len(slow) < 10_000


def test_classes_of_equal_keys_survive_collisions():
    keys = np.random.default_rng(1).integers(0, 300, (2, 50_000))
    leaders, numbers = blocks.classes(list(keys))
    first = {}
    assert leaders[numbers].tolist() == [
        first.setdefault(pair, row) for row, pair in enumerate(zip(*keys, strict=True))
    ]


def test_a_long_file_with_a_late_surprise():
    rows = "".join(f"a,{7 * i}\n" for i in range(1, 100_001))
    assert serials(f"x,serial\n{rows}b,{10**25}\n{rows}") == [*sorted(2 * list(range(7, 700_001, 7))), 10**25]
    with pytest.raises(gtank.DataError, match=r"line 100002: '4\.5'"):
        read(f"x,serial\n{rows}b,4.5\n{rows}")
