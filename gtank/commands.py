"""Keywords as a command line, for advice that can be pasted."""

import re
import shlex
import sys
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, pairwise
from typing import Any

from gtank.arguments import several

_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
_MOST_SHOWN = 3
_RENAMED = {"as_list": "list"}


def in_base(value: int, base: int) -> str:
    """
    >>> in_base(255, 16), in_base(0, 2)
    ('ff', '0')
    """
    return (in_base(value // base, base) if value >= base else "") + _DIGITS[value % base]


def flag(name: str) -> str:
    return f"--{_RENAMED.get(name, name).replace('_', '-')}"


def words(flags: Mapping[str, Any], base: int = 10) -> list[str]:
    """The arguments that say what the keywords do. A start is written in the serials' base.

    >>> words({"by": ["a", "b"], "batches": True, "header": False, "skip_bad": False})
    ['--by', 'a', '--by', 'b', '--batches', '--no-header']
    """
    found = []
    for name, given in flags.items():
        if given is True or (given is False and name == "header"):
            found.append(flag(name if given else f"no_{name}"))
        elif name == "start" and isinstance(given, int):
            found += [flag(name), in_base(given, base)]
        elif given is not None and given is not False:
            found += [word for value in several(given) for word in (flag(name), str(value))]
    return found


def on_windows() -> bool:
    return sys.platform == "win32"


def _for_cmd(word: str) -> str:
    """cmd.exe keeps single quotes. Within double ones, a quote is doubled, and so are the backslashes before it."""
    if re.fullmatch(r"[\w./:\\=+-]+", word):
        return word
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'


def line(arguments: Iterable[str]) -> str:
    """Arguments as they are typed in this system's shell."""
    return " ".join(map(_for_cmd if on_windows() else shlex.quote, arguments))


def changes(ours: Sequence[str], theirs: Sequence[str]) -> str:
    """How one list of arguments differs from another, in words.

    >>> changes(["--step", "2", "--batches"], ["--step", "2", "--round", "100"])
    'with --round 100 and without --batches'
    """

    def options(arguments: Sequence[str]) -> list[Sequence[str]]:
        starts = [i for i, word in enumerate(arguments) if re.fullmatch("--[a-z-]+", word)]
        return [arguments[start:stop] for start, stop in pairwise([*starts, len(arguments)])]

    mine, other = options(ours), options(theirs)
    added = [option for option in other if option not in mine]
    replaced = {option[0] for option in added} - {"--exclude", "--by"}
    removed = [option for option in mine if option not in other and option[0] not in replaced]
    phrases = []
    for word, some in (("with", added), ("without", removed)):
        if (count := sum(option[0] == "--exclude" for option in some)) > _MOST_SHOWN:
            some = [option for option in some if option[0] != "--exclude"]
        texts = [line(chain(*some))] * bool(some) + [f"{count:,} serials excluded"] * (count > _MOST_SHOWN)
        phrases += [f"{word} {' and '.join(texts)}"] * bool(texts)
    return " and ".join(phrases)
