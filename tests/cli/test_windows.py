"""Windows, by emulation: its shells, its closed pipes and its old console."""

import errno
import sys
from pathlib import Path

import pytest
import rich.console

from gtank.cli import main
from gtank.report import exports
from gtank.request import shell


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(shell, "on_windows", lambda: True)


def test_wildcards_are_expanded_in_input_alone(cli, windows):
    for name, text in {"[a]1.csv": "x19\nx40\n", "[a]2.csv": "x42\nx60\n", "xyz": "", "3500": "1"}.items():
        Path(name).write_text(text)
    assert cli("estimate [a]?.csv --get estimate --pattern", r"x?(\d+)").out == "74.0\n"
    assert cli("estimate 35?? --get statistic").out == "3550\n"
    assert cli("estimate 35* --get statistic").out == "1\n"
    assert "*.txt" in cli("estimate *.txt").err


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        (r"C:\data\a.csv", r"C:\data\a.csv"),
        (r"(?P<serial>\d+)$", r'"(?P<serial>\d+)$"'),
        ("it's a&b", '"it\'s a&b"'),
        ('12" disc', '"12"" disc"'),
        ("my files\\", '"my files\\\\"'),
        ("", '""'),
    ],
)
def test_advice_is_quoted_for_cmd(windows, word, typed):
    assert shell.line(["--x", word]) == f"--x {typed}"


def test_a_closed_pipe_is_quiet(cli, windows, monkeypatch):
    def closed(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(exports, "write_json", closed)
    monkeypatch.setattr(main, "_discard_output", lambda: None)
    assert cli("estimate 19 40 --format json") == (1, "", "")


def test_every_line_of_a_report_goes_through_the_console(cli, monkeypatch):
    printed = []
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setattr(rich.console.Console, "print", lambda _, what, **__: printed.append(what))
    assert cli("estimate 19 40 42 60").out == ""
    assert len(printed) > 3
