import tracemalloc

import pytest

import gtank
from gtank.reading import ledger
from tests.reading.helpers import SERIALS, read, serials

ORDINARY = {
    "one column": "987\n1204\n15030\n20417",
    "any name": "Tank\n987\n1204\n\n15030\n20417\n",
    "title over one column": "My tanks, 2024\nserial\n987\n1204\n15030\n20417\n",
    "title with a date": "Exported 2024-01-05\nowner,tank\na,987\nb,1204\nc,15030\nd,20417\n",
    "title named like a serial": "Serial numbers\nowner,tank\na,987\nb,1204\nc,15030\nd,20417\n",
    "titles with commas": "a, b\nc, d\ne, f\nSerial;Preis\n987;1,5\n1204;2,5\n15030;1,0\n20417;9,9\n",
    "years as names": "serial,2023,2024\n987,1,2\n1204,1,2\n15030,1,2\n20417,1,2\n",
    "body serial": "year,Body serial no.\n1950,987\n1951,1204\n1952,15030\n1953,20417\n",
    "no header beside words": "Old Town,987\nSN,1204\nc,15030\nd,20417\n",
    "first serial blank": "owner,tank\nz,\na,987\nb,1204\nc,15030\nd,20417\n",
    "pandas index": ",tank\n0,987\n1,1204\n2,15030\n3,20417\n",
    "sep line": "sep=:\nserial:x\n987:a\n1204:b\n15030:c\n20417:d\n",
    "bars": "x|serial\na|987\nb|1204\nc|15030\nd|20417\n",
    "padded and quoted": 'note , serial\n"a, b" , "987" \n"12" tall, 1204\n5" x, 15030\n"""", "20,417"\n',
    "comments": '# Köln, "old\nserial,x\n987,a\n# 2 more from Ann\n1204,"b\n# not one"\n#\n15030,c\n20417,d\n',
    "short and long rows": "serial,a,b\n987\n1204,x,y,,\n,,\n15030,x\n20417,,\n",
    "unnamed last column": "serial,a,\n987,x,note\n1204,x,\n15030,x,\n20417,x,\n",
    "markdown": '| Serial | note |\n| :- | - |\n| 987 | a \\| b |\n| 1,204 | "c |\n| 15030 | |\n| 20417 | d |\n',
    "psql": " id | serial\n----+--------\n  1 |    987\n  2 |   1204\n  3 |  15030\n  4 |  20417\n(4 rows)\n",
    "mysql": "+--------+\n| serial |\n+--------+\n|    987 |\n|   1204 |\n|  15030 |\n|  20417 |\n+--------+\n",
    "aligned with holes": "site       serial  year\nBay 12        987  1990\nBay 7              1991\n"
    "            1,204\nsouth yard  15030  1992\nx           20417\n",
    "pandas print": "    site  serial\n0  north     987\n1  south    1204\n2   east   15030\n3   west   20417\n",
    "R print": "   site serial\n1 north    987\n2 south   1204\n3  east  15030\n4  west  20417\n",
    "single spaces": "site serial\nnorth 987\nsouth 1204\neast 15030\nw 20417\n",
    "aligned without header": "north     987\nold town  1204\neast      15030\nwest      20417\n",
    "spaced name and thousands": "Camera serial\n987\n1 204\n15 030\n20 417\n",
    "spaced name and prefix": "Serial No.\nSN 987\nSN 1204\nSN 15030\nSN 20417\n",
    "list": "987,1204,15030,20417",
    "list in brackets": "[987, 1204, 15030, 20417]\n",
    "list with prefixes": "SN 987; SN 1204; SN 15030;\nSN 20417\n",
    "quoted list": '"987","1,204","15,030","20,417"\n',
    "trailing commas": "987,\n1204,\n15030,\n20417\n",
    "code fence": "```csv\nserial\n987\n1204\n15030\n20417\n```\n",
    "a column called #": "#\tserial\n1\t987\n2\t1204\n3\t15030\n4\t20417\n",
    "unicode line ends": "serial\u2028987\u20281204\x8515030\u202920417",
    "bullets": "- 987\n- 1204\n- 15030\n- 20417\n",
    "spaced hash": "# 987\n# 1204\n# 15030\n# 20417\n",
    "prefix of words": "Tank no. 987\nTank no. 1204\nTank no. 15030\nTank no. 20417\n",
    "rank and value beside a serial": "serial,rank,value\n987,1,50\n1204,2,40\n15030,3,30\n20417,4,9\n",
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_layouts(name):
    assert serials(ORDINARY[name]) == SERIALS


@pytest.mark.parametrize(
    ("content", "flag", "remedy"),
    [
        ("987\n1,204\n15,030\n20,417\n", "--thousands", {"thousands": ","}),
        ("987\n1 204\n15 030\n20 417\n", "--thousands space", {"thousands": "space"}),
        ("serial\n987\n1,204\n15,030\n20,417\n", "--thousands", {"thousands": ","}),
        ("987, 1,204, 15,030, 20,417\n", "--thousands", {"thousands": ","}),
        ("987;1,204;15,030;20,417\n", "--thousands", {"thousands": ","}),
        ("987,1204\n15030,20417\n", "--list", {"as_list": True}),
        ("987 1204\n15030 20417\n", "--list", {"as_list": True}),
        ("serials\n987, 1204, 15030, 20417\n", "--list", {"as_list": True}),
        ("987,1990\n1204,\n15030,1991\n20417,1992\n", "--column", {"column": 1}),
        ("987;1,5\n1204;2\n15030;3,25\n20417;4\n", "--column", {"column": 1}),
        ("id,tank\n1,987\n2,1204\n3,15030\n4,20417\n", "--column", {"column": " TANK "}),
        ("tank,y\n987,1\n1204,1\n15030,1\n20417,1\n" + "x,1\n" * 9, "--column", {"column": "tank", "skip_bad": True}),
        ("body serial,lens serial\n987,5\n1204,6\n15030,7\n20417,8\n", "--column", {"column": "body serial"}),
        ("serial,Serial\n987,5\n1204,6\n15030,7\n20417,8\n", "--column", {"column": 1}),
        ("lot2\n987\n1204\n15030\n20417\n", "--header", {"header": True}),
        ("about 20418\n987\n1204\n15030\n20417\n", "--header", {"header": True}),
        ("x,serial\na,987\nb,1204\nc,15030\nd,20417\nTotal:,37638\n", "--skip-bad", {"skip_bad": True}),
        ("987,\n1,204,\n15,030,\n20,417,\n", "--thousands", {"thousands": ","}),
        ("987\n1,204\n3X5\n15,030\n20,417\n", "--thousands", {"thousands": ",", "skip_bad": True}),
        ("a 987\nb 1204\nc 15030\nd 20417\n", "--prefixes", {"column": 2}),
        ("12X45\n987\n1204\n15030\n20417\n", "--header", {"header": True}),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(content, flag, remedy):
    with pytest.raises(gtank.DataError, match=flag):
        read(content)
    assert serials(content, **remedy) == SERIALS


@pytest.mark.parametrize(
    ("content", "naming"),
    [
        ("", "no serials"),
        ("# only a comment\n", "no serials"),
        ("serial,note\n", "no serials"),
        ("serial,note\n2,288,a\n", "line 2: 'a' lies beyond"),
        ("serial,\n987,\n2,288\n", "line 3: '288' lies beyond"),
        ('serial,note\n987,"open\n1204,b\n15030,"c"\n', "line 2: a quotation mark"),
        ("n,name\n1,a\n2,b\n3,c\n", "counts the rows"),
        ("site  serial\na     5\nold town road 9 x\n", "line 3"),
        ("987\n1204\nserial\n15030\n", "'serial'"),
        ("A 12\nB 40\n", "--prefixes"),
        ('note,serial\n"a\n\nb",5\n\n# a comment\nc,x\n', "line 7: 'x'"),
    ],
)
def test_errors_name_the_true_line(content, naming):
    with pytest.raises(gtank.DataError, match=naming):
        read(content)


def test_errors_show_the_first_bad_cells_and_count_the_rest():
    with pytest.raises(gtank.DataError, match=r"(?s)^40 cells.*line 3:.*line 7:.*and 35 more") as error:
        read("serial\n5\n" + "x\n" * 40)
    assert "line 8" not in str(error.value)


def test_reading_stops_when_it_is_hopeless(monkeypatch):
    monkeypatch.setattr(ledger, "_HOPELESS", 10)
    with pytest.raises(gtank.DataError, match=r"(?s)^10 cells.*may be more"):
        read("serial\n5\n" + "x\n" * 40)
    assert read("serial\n5\n" + "x\n" * 40, skip_bad=True).skipped == 40


def test_whatever_is_left_out_gets_a_notice():
    reading = read('Stock\nserial,x\n5,"a\nb"\n# seen twice\nserial,x\nNA,c\nbad,d\n', skip_bad=True)
    assert (reading.column, reading.blank, reading.skipped) == ("serial", 1, 1)
    for word in ("title", "several lines", "comment", "repeated header", "blank", "Skipped"):
        assert sum(word in notice for notice in reading.notices) == 1


def test_one_line_is_a_list_with_a_notice_if_it_may_be_one_number():
    reading = read("2,288\n")
    assert (list(reading.serials), "--thousands" in reading.notices[0]) == ([2, 288], True)
    assert serials("2,288\n", thousands=",") == [2288]


def test_wide_simulations_have_a_header():
    assert serials("x3,x7\n5,14\n6,12\n", column="x7") == [12, 14]


def test_order_statistics_keep_their_ranks():
    reading = read("sim,n,Rank,Value\n1,20,7,SN14\n1,20,9,\n1,20,3,sn5\n2,20,3,SN6\n", by="sim")
    assert (reading.groups, reading.ranks) == ({"1": [14, 5], "2": [6]}, {"1": [7, 3], "2": [3]})
    total = gtank.estimate_groups(reading.groups, n=reading.n, ranks=reading.ranks)
    assert [group.estimate for group in total.groups] == [41, 41]


def test_a_long_list_on_one_line_needs_memory_in_proportion():
    line = ",".join(map(str, range(1000, 51_000)))
    tracemalloc.start()
    try:
        assert serials(line) == list(range(1000, 51_000))
        assert tracemalloc.get_traced_memory()[1] < 60 * len(line)
    finally:
        tracemalloc.stop()
