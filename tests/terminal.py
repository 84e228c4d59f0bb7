"""Running a command on a terminal of 80 columns."""

import os
import pty
import subprocess
import termios
from contextlib import suppress


def run(command, typed=b"", cwd=None, **settings):
    """All that the command shows, on stdout and stderr alike."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (40, 80))
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    environment |= {"TERM": "xterm-256color", "COLUMNS": "80", "PYTHONIOENCODING": "utf-8"} | settings
    shown = b""
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment, cwd=cwd):
        os.close(theirs)
        os.write(ours, typed)
        with suppress(OSError):  # Linux ends a terminal's output with an error
            while chunk := os.read(ours, 65536):
                shown += chunk
    os.close(ours)
    return shown.decode().replace("\r\n", "\n")
