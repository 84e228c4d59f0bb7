"""What --auto found, its rivals, and the command that repeats it."""

from collections.abc import Sequence

from gtank.inference.records import Auto
from gtank.report.screen import Screen
from gtank.report.text import about
from gtank.request import shell
from gtank.request.printing import Change

# A rival is shown if it has this weight, and differs by this share from the figures shown already.
_WORTH_SHOWING, _SAME = 0.01, 0.02
_MOST_INPUTS = 20


def shortened(inputs: Sequence[str]) -> Sequence[str]:
    return inputs if len(inputs) <= _MOST_INPUTS else ["INPUT..."]


def show(screen: Screen, auto: Auto, command: Sequence[str], estimate: float | None = None) -> None:
    """`command` is what comes before the flags. Rivals are shown beside an `estimate`."""
    screen.heading("What --auto found")
    screen.say(" ".join(auto.findings))
    figures, lines = [estimate or 0], []
    for rival in auto.rivals if estimate else ():
        if rival.weight >= _WORTH_SHOWING and all(abs(rival.estimate / figure - 1) > _SAME for figure in figures):
            figures.append(rival.estimate)
            figure = about(rival.estimate, rival.estimate / 30)
            lines.append(f"{rival.weight:5.0%}  about {figure}, {Change.between(auto.flags, rival.flags)}")
    if lines:
        screen.say()
        screen.say("\n".join(["The interval also allows for these readings, by their weight:", *lines]))
    screen.say()
    screen.say("The same estimate, without the rivals:" if estimate else "The same without --auto:")
    screen.command(shell.line([*command, *auto.flags]))
