import pytest

import gtank
from gtank.reading.rows import reader
from gtank.request.checking import checked
from tests.reading.helpers import read, serials

TABLE = """model,price,sold,serial
Alpha,"$1,500",25/01/2020,1
 alpha ,900,03/02/2020,2
Beta,12.5,01/03/2021,3
Beta,,,4
"""


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("model = ALPHA", [1, 2]),
        ("model==beta", [3, 4]),
        ("model!=alpha", [3, 4]),
        ("model~^b.t", [3, 4]),
        ("model>alpha", [3, 4]),
        ("price>=900", [1, 2]),
        ("price<1000", [2, 3]),
        ("price=12.50", [3]),
        ("price=", [4]),
        ("price!=900", [1, 3, 4]),
        ("sold=2020", [1, 2]),
        ("sold>2020", [3]),
        ("sold<=2020-02", [1, 2]),
        ("sold<2020-02-03", [1]),
        (["model=beta", "serial>3"], [4]),
    ],
)
def test_where(where, kept):
    assert serials(TABLE, where=where) == kept


def test_removed_rows_are_not_parsed():
    assert serials(TABLE + "Gamma,much,never,lost\n", where=["price>0", "model~a$", "model!=gamma"]) == [1, 2, 3]


@pytest.mark.parametrize(
    ("content", "where", "naming"),
    [
        (TABLE, "colour=red", "no column 'colour'"),
        (TABLE, "model", "'year<1990'"),
        (TABLE, "model~(", "regular expression"),
        (TABLE, "model=x", "--where removed 4 rows"),
        (TABLE + "Beta,much,,5\n", "price>5", "line 6: 'much' cannot be compared"),
        ("sold,serial\n01/02/2020,5\n", "sold<2020-02-01", "--date-format"),
    ],
)
def test_where_explains_itself(content, where, naming):
    with pytest.raises(gtank.GtankError, match=naming):
        read(content, where=where)


def test_a_series_for_each_combination():
    groups = read("a,b,serial\nx,1,5\nx,2,6\ny,1,7\nX,1,8\n", by=["a", "b"]).groups
    assert {name: list(values) for name, values in groups.items()} == {"x / 1": [5, 8], "x / 2": [6], "y / 1": [7]}


def test_exclude_names_a_serial_however_it_is_spelled():
    content = "serial\nA-19\nA-5000\nB-05000\nb 5000\nX9Y\n"
    groups = read(content, prefixes="separate", exclude=["B-5000", "x9y"]).groups
    assert {name: list(values) for name, values in groups.items()} == {"A": [19, 5000]}
    with pytest.raises(gtank.DataError, match="'5000', which is not among"):
        read(content, prefixes="separate", exclude=["5000", "X9Y"])


@pytest.mark.parametrize(
    ("cell", "flags"),
    [("A-{}/x", {}), ("{}0", {"check_digit": "any"}), ("{:x}", {"base": 16}), ("7x{:06}", {"pattern": r"x(\d+)"})],
)
def test_any_row_can_be_written_for_exclude(cell, flags):
    cells = [cell.format(7 * i) for i in range(1, 2100)]
    seen = reader.observe([cells], checked("estimate_from", flags))
    assert [seen.written(row) for row in (0, 2098)] == [cells[0], cells[2098]]


def test_too_many_series_stop_the_reading():
    rows = {"a": range(10), "serial": [*range(1, 10), "never reached"]}
    with pytest.raises(gtank.DataError, match="row 4: there are more than 3 series"):
        reader.observe([rows], checked("estimate_from", {"by": "a"}), most_series=3)


@pytest.mark.parametrize("cells", [["20200721", "20220301", "20231111"], ["1595289600", "1646092800", "1699660800"]])
def test_where_compares_dates_of_digits_as_dates(cells):
    table = {"serial": [19, 40, 60], "date": cells}
    assert list(gtank.read_serials(table, where="date>=2022").serials) == [40, 60]
    assert gtank.timeline_from({"serial": [19, 40, 60], "made": cells}, where="made<2023").n == 2


def test_a_serial_can_be_left_out_of_one_series():
    table = {"shop": ["North", "North", "South", "South"], "serial": [9, 900, 5, 900]}
    groups = gtank.read_serials(table, by="shop", exclude="900@north").groups
    assert {name: list(serials) for name, serials in groups.items()} == {"North": [9], "South": [5, 900]}
    with pytest.raises(gtank.DataError, match="'5@north', which is not among"):
        gtank.read_serials(table, by="shop", exclude="5@north")
