"""What only a real process shows: pipes, terminals, signals and imports."""

import os
import signal
import subprocess
import sys

import pytest

import gtank
from tests import terminal

GTANK = [sys.executable, "-m", "gtank"]
CLASSIC = ["estimate", "19", "40", "42", "60"]
ENDLESS = ["simulate", "--N", "1000", "--n", "20", "--sims", "1e12"]


def run(arguments, **environment):
    return subprocess.run([*GTANK, *arguments], capture_output=True, env=os.environ | environment, check=True)


def on_terminal(arguments, typed=b"", **environment):
    return terminal.run([*GTANK, *arguments], typed, **environment)


def test_version():
    assert run(["--version"]).stdout.decode() == f"gtank {gtank.__version__}\n"


@pytest.mark.parametrize("stop", ["close", "interrupt"])
def test_an_endless_stream_ends_quietly(stop):
    def listen():
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job starts with it ignored

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*GTANK, *ENDLESS], preexec_fn=listen, **pipes) as process:
        assert process.stdout.readline() == b"sim,n,rank,value\n"
        if stop == "close":
            process.stdout.close()
        else:
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        assert process.stderr.read() == b""
    assert process.returncode == {"close": -signal.SIGPIPE, "interrupt": 130}[stop]


def test_a_pipe_gets_no_escape_codes_and_need_not_be_utf_8():
    out = run(CLASSIC, PYTHONIOENCODING="ascii", FORCE_COLOR="1").stdout
    assert (b"\x1b" in out, b"\\u" in out, b"#### MLE" in out) == (False, False, True)


def test_a_terminal_gets_colour_unless_it_declines():
    assert "\x1b[" in on_terminal([*CLASSIC, "9000"])
    assert "\x1b" not in on_terminal([*CLASSIC, "9000"], NO_COLOR="1")


def test_a_terminal_is_told_that_gtank_waits_for_it():
    shown = on_terminal(["estimate"], typed=b"19 40\n42\n60\n\x04", NO_COLOR="1")
    assert shown.index("Ctrl-D") < shown.index("About 74")


def test_simulate_shows_tables_on_a_terminal():
    assert "--seed" in on_terminal(["simulate", "--N", "40", "--n", "5"])


def imported_by(code):
    script = f"import sys\n{code}\nprint(*sys.modules, file=sys.stderr)"
    return set(
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr.split()
    )


def test_a_small_estimate_imports_nothing_heavy():
    assert not imported_by(f"from gtank.cli.main import run; run({CLASSIC})") & {"numpy", "scipy", "matplotlib"}


def test_the_library_imports_no_command_line():
    assert not imported_by("from gtank import *; estimate([5], prior_max=9)") & {"typer", "rich"}
