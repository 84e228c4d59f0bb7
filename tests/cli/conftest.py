import io
import json
import sys
from typing import NamedTuple

import pytest

from gtank.cli.main import run


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs a command line in this process, in an empty folder. A string is split at its spaces."""
    monkeypatch.chdir(tmp_path)

    def call(line, *more, stdin="", columns=80):
        monkeypatch.setenv("COLUMNS", str(columns))
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        return Outcome(run([*line.split(), *more]), *capsys.readouterr())

    return call
