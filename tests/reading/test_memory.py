import io

import numpy as np
import pandas
import polars
import pytest

import gtank
from tests.reading.helpers import SERIALS

WITH_A_BLANK = [987, 1204, None, 15030, 20417]


@pytest.mark.parametrize(
    "source",
    [
        io.StringIO("Stätte,serial\né,987\nb,1204\nc,15030\nd,20417\n"),
        [f"SN-{serial}" for serial in SERIALS],
        np.array(SERIALS),
        pandas.Series(WITH_A_BLANK),
        pandas.DataFrame({"site": list("abcde"), "serial": pandas.array(WITH_A_BLANK, dtype="Int64")}),
        pandas.DataFrame({"site": list("abcd"), "serial": SERIALS}).set_index("serial"),
        polars.DataFrame({"site": list("abcde"), "tank": WITH_A_BLANK}),
        polars.LazyFrame({"tank": SERIALS}),
        {"price": [1.5, 2, 3, 4], "S/N": SERIALS},
    ],
    ids=lambda source: type(source).__name__,
)
def test_data_in_memory(source):
    assert list(gtank.read_serials(source).serials) == SERIALS


@pytest.mark.parametrize(
    ("source", "naming"),
    [
        (np.float32([5, 2**24 + 2]), "loses digits"),
        (pandas.DataFrame({"serial": [5.0, 2.0**53 + 2]}), "row 2.*loses digits"),
        ([5, 1.204], "item 2.*not a whole number"),
        (["a1.csv", "a2.csv"], "names files"),
        ([[1, 2], [3, 4]], "data frame"),
        (np.ones((2, 2)), "not this ndarray"),
        ({"serial": [1, 2], "x": [1]}, "length"),
        (7, "not this int"),
    ],
)
def test_what_is_no_list_of_serials_is_refused(source, naming):
    with pytest.raises(gtank.GtankError, match=naming):
        gtank.read_serials(source)
