"""What R, pandas, polars, DuckDB and NumPy print, and lists as people type them."""

import io

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest

import gtank
from tests.reading.helpers import SERIALS, read, serials

TABLE = {"model": ["A", "B", "A", "B"], "serial": SERIALS}


def saved_by_numpy():
    file = io.StringIO()
    np.savetxt(file, [[7, serial] for serial in SERIALS], fmt="%d", header="lot serial")
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        '"model" "serial"\n"1" "A" 987\n"2" "B" 1204\n"3" "A" 15030\n"4" "B" 20417\n',
        "[1]   987  1204\n[3] 15030 20417\n",
        "  model serial\n1     A    987\n2     B   1204\n3     A  15030\n4     B  20417\n",
        "# A tibble: 4 x 2\n  model serial\n  <chr>  <int>\n1 A        987\n2 B       1204\n3 A      15030\n"
        "4 B      20417\n",
        str(pd.DataFrame(TABLE)),
        str(pd.DataFrame(TABLE)["serial"]),
        str(pl.DataFrame(TABLE)),
        str(duckdb.from_df(pd.DataFrame(TABLE))),
        saved_by_numpy(),
        "1. 987\n2. 1204\n3. 15030\n4. 20417\n",
        "- 987\n- 1204\n- 15030\n- 20417\n",
        "987, 1204, 15030 and 20417\n",
    ],
)
def test_a_printout_gives_its_serials_and_not_its_row_numbers(text):
    assert serials(text) == SERIALS


MANY = {"serial": range(1000, 3000, 7)}


@pytest.mark.parametrize("frame", [pd.DataFrame(MANY), pl.DataFrame(MANY), duckdb.from_df(pd.DataFrame(MANY))])
def test_a_printout_that_leaves_rows_out_is_refused(frame):
    with pytest.raises(gtank.DataError, match="rows"):
        read(str(frame))


def test_a_ditto_mark_does_not_swallow_rows():
    assert serials('serial,maker\n987,Leitz\n1204,"\n15030,"\n20417,Zeiss\n') == SERIALS


def test_a_label_with_nothing_after_it_is_an_empty_line():
    assert serials("[1] 987 1204 15030 20417\n[5] \n") == SERIALS


def test_thousands_that_happen_to_fall_to_one_are_no_row_labels():
    assert list(gtank.read_serials(io.StringIO("serial\n3 500\n2 400\n1 300\n")).serials) == [3500, 2400, 1300]
