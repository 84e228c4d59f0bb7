"""Arguments as they are typed in this system's shell."""

import re
import shlex
import sys
from collections.abc import Iterable


def on_windows() -> bool:
    return sys.platform == "win32"


def _for_cmd(word: str) -> str:
    """cmd.exe keeps single quotes. Within double ones, a quote is doubled, and so are the backslashes before it."""
    if re.fullmatch(r"[\w./:\\=+@-]+", word):
        return word
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'


def line(arguments: Iterable[str]) -> str:
    return " ".join(map(_for_cmd if on_windows() else shlex.quote, arguments))
