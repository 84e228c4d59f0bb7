"""A reading as the flags that give it."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from gtank.checkdigits import SCHEMES
from gtank.inference.numbering.readings import Case
from gtank.request import printing
from gtank.request.flags import Request


def _bare(series: str, serial: int) -> str:
    return str(serial)


class Spelling(NamedTuple):
    """How the serials were written: a serial of a series as it stands in the input, its base and its check digit."""

    written: Callable[[str, int], str] = _bare
    base: int = 10
    check_digit: str | None = None

    @property
    def fixed(self) -> list[str]:
        """The flags that no reading may change."""
        return ["check_digit"] * bool(self.check_digit) + ["base"] * (self.base != 10)


def words(flags: Mapping[str, Any], base: int = 10) -> list[str]:
    request = Request(base=base).but(**{k: None if v == "unknown" else v for k, v in flags.items()})
    return printing.arguments(request)


def _ends(case: Case, name: str, top: int, bottom: int) -> set[tuple[str, int]]:
    divisor = 10 if case.reading.check_digit else 1
    return {(name, value // divisor) for value in case.given[name].outermost(top, bottom)}


def _aside(case: Case, spelling: Spelling) -> dict[str, Any]:
    """Drops where they touch just the right serials, and otherwise each serial by name."""
    aside, declared = set(case.reading.aside), case.declared
    drops = {"drop_top": declared.drop_top, "drop_bottom": declared.drop_bottom}
    if len(case.given) == 1:
        (left,) = case.samples.values()
        top, bottom = sum(v > left.highest for _, v in aside), sum(v < left.lowest for _, v in aside)
        drops = {"drop_top": top, "drop_bottom": bottom}
    dropped = (
        set().union(*(_ends(case, name, *drops.values()) for name in case.given)) if any(drops.values()) else set()
    )
    if not dropped <= aside:
        drops, dropped = {}, set()
    named = sorted(aside - dropped)
    if case.reading.check_digit:
        named = [(name, next(int(v) for v in case.given[name].values if v // 10 == value)) for name, value in named]
    return {
        name: value
        for name, value in (drops | {"exclude": [spelling.written(*pair) for pair in named]}).items()
        if value
    }


def flags_of(case: Case, spelling: Spelling) -> dict[str, Any]:
    scheme = case.reading.check_digit
    digit = {"check_digit": scheme if scheme in SCHEMES else "any"} if scheme else {}
    return digit | case.reading.numbering.flags() | _aside(case, spelling)
