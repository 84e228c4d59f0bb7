import io
from decimal import Decimal

import pytest

from gtank import DataError
from gtank.reading import quantities
from gtank.reading.quantities import read_population, read_prior
from gtank.request.checking import checked


def population(text, **options):
    return read_population(io.BytesIO(text.encode()), checked("population", options)).values


def prior(text):
    return read_prior(io.BytesIO(text.encode())).weights


@pytest.mark.parametrize(
    "text",
    [
        "-1.5\n1.234\n2000\n",
        "-1.5, 1.234, 2e3",
        'name,mass\na,−1.50\nb,1234E-3\nx,NA\nc,"2,000"\n',
        "name;mass\na;-1,5\nb;1,2340\nc;2.000,0\n",
        "name;mass\na;-1,5\nb;1,234\nc;2000\n",
    ],
)
def test_populations(text):
    assert population(text) == [-1.5, 1.234, 2000]


def test_whole_numbers_keep_every_digit():
    assert population(f"{10**30 + 1}\n.5\n") == [10**30 + 1, 0.5]
    assert population("mass\n1.234\n", thousands=".") == [1234]


@pytest.mark.parametrize(
    ("text", "naming"),
    [
        ("mass\n", "no values"),
        ("mass\n1\nheavy\n", "line 3"),
        ("mass\n1e99\n", "limit"),
        ("a;mass\nx;1,5\ny;1.234\n", "decimal comma"),
        ("a;mass\nx;1,500\ny;2,250\n", "--thousands"),
        ("a;mass;\nx;1,500;\ny;2,250;\n", "--thousands"),
        ("1,5\n7\n-2,25\n", "--delimiter"),
        ("mass\n1,5\n2,25\n", "--delimiter"),
    ],
)
def test_bad_populations(text, naming):
    with pytest.raises(DataError, match=naming):
        population(text)


@pytest.mark.parametrize(
    "text",
    ["N,weight\n500,0.125\n100000,2\n", "500,0.125\n1.000E+05,2\n", "Prior\nWeight;n\n0,125;500\n;\n2;100.000\n"],
)
def test_priors(text):
    assert prior(text) == {500: Decimal("0.125"), 100_000: 2}


@pytest.mark.parametrize(
    ("text", "naming"),
    [
        ("N,weight\n5,-1\n", "line 2.*negative"),
        ("N,weight\n5,\n", "not a number"),
        ("N,weight\n5,1\n5,2\n", "line 3"),
        ("N,weight\n5.5,1\n", "5.5"),
        ("N,weight\n,1\n7,1\n", "line 2"),
        ("N;weight;\n5;1,500;\n", "decimal comma"),
        ("size,odds\n5,1\n", "N and weight"),
    ],
)
def test_bad_priors(text, naming):
    with pytest.raises(DataError, match=naming):
        prior(text)


def test_a_population_past_the_limit_is_refused_before_its_cells_are_read(monkeypatch):
    monkeypatch.setattr(quantities, "MAX_POPULATION_VALUES", 1000)
    monkeypatch.setattr(quantities._Decimals, "add", lambda *_: pytest.fail("a cell was read"))
    with pytest.raises(DataError, match="over 1,000 values"):
        read_population(io.BytesIO(b"1.5\n\n" * 50_000), checked("population", {}))
