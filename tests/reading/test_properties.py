import gzip
import random

import pytest

import gtank
from gtank.reading import serials as reader
from gtank.reading.formats import containers
from gtank.reading.rows import bulk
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


@pytest.mark.parametrize("seed", range(40))
def test_the_fast_path_gives_what_the_general_path_gives(seed, monkeypatch):
    r = random.Random(seed)
    spell = r.choice(["{}", "{}", '"{}"', "SN-{}", "#{}", "24-{}-b", "{}-Jan", "7.{}"]).format
    layout = r.choice(["{}", "a,{},1.5", '"é b",{},', "{},x,y"])
    lines = [layout.format("serial").replace("1.5", "c")]
    lines += [layout.format(spell(r.randrange(32, 10 ** r.choice([2, 8, 9, 18])))) for _ in range(700)]
    for _ in range(r.choice([0, 2, 20])):
        odd = r.choice(
            [layout.format(r.choice(ODDITIES)), layout.format(spell(r.choice(["5", "x"]))), *STRAY_LINES[: seed % 14]]
        )
        lines.insert(r.randint(320, len(lines)), odd)
    content, options = "\n".join(lines), {"skip_bad": r.random() < 0.7, "prefixes": r.choice([None, "separate"])}
    general = outcome(content, **options)

    offered, read_block = [], bulk.read_block
    monkeypatch.setattr(bulk, "read_block", lambda *arguments: offered.append(1) or read_block(*arguments))
    monkeypatch.setattr(reader, "_BULK_FROM", 1)
    monkeypatch.setattr(containers, "_FIRST_CHUNK", 200)
    monkeypatch.setattr(containers, "_CHUNK", 200)
    assert outcome(content, **options) == general
    assert offered or layout.endswith(",")


def test_a_long_file_with_a_late_surprise():
    rows = "".join(f"a,{7 * i}\n" for i in range(1, 100_001))
    assert serials(f"x,serial\n{rows}b,{10**25}\n{rows}") == [*sorted(2 * list(range(7, 700_001, 7))), 10**25]
    with pytest.raises(gtank.DataError, match=r"line 100002: '4\.5'"):
        read(f"x,serial\n{rows}b,4.5\n{rows}")
