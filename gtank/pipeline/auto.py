"""--auto: choose the flags, and then run them as if the user had given them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from gtank.errors import DataError, quoted
from gtank.inference.numbering.auto import readings
from gtank.inference.numbering.rivals import Contender, allowing_for_rivals
from gtank.inference.records import Total
from gtank.inference.samples.scheme import numbering_of
from gtank.inference.settings import Settings
from gtank.pipeline import cells
from gtank.pipeline.cells import Choice
from gtank.pipeline.samples import placed, samples_of, spelling_of
from gtank.reading import survey
from gtank.reading.observations import Observations
from gtank.reading.rows.reader import Reader, observe
from gtank.request import printing
from gtank.request.checking import checked
from gtank.request.flags import Request


def _observed(sources: survey.Replay, request: Request) -> Observations:
    return observe(sources, Reader(request))


def _amended(request: Request, flags: Mapping[str, Any]) -> Request:
    more = checked("estimate_from", flags)
    request = request.but(**{name: getattr(more, name) for name in more.given - {"exclude"}})
    return request.but(exclude=request.exclude + more.exclude) if more.exclude else request


def _readable(sources: survey.Replay, request: Request) -> Iterator[tuple[Choice, Observations]]:
    """The likely ways to read the cells, with what each reads. If there is none, the plain error stands."""
    failure = None
    try:
        seen = _observed(sources, request)
    except DataError as error:
        if request.given & {"pattern", "base", "check_digit", "prefixes"}:
            raise
        failure = error
    else:
        repeats = len(seen.serial) > 3 and len(set(seen.serial[:100_000])) + 3 < len(seen.serial[:100_000])
        if request.by or not (seen.origin.column and (repeats or survey.may_hold_series(sources, request))):
            yield Choice({}), seen
            return
    found = False
    cells_seen = survey.survey(sources, request)
    if failure and not cells_seen.texts:
        raise failure
    for choice in cells.choices(cells_seen, request, readable=failure is None):
        try:
            yield choice, _observed(sources, _amended(request, choice.flags)) if choice.flags or failure else seen
            found = True
        except DataError as error:
            failure = failure or error
    if failure and not found:
        raise DataError(f"{failure}\n--auto found no way to read these cells.") from None


def estimate_auto(
    sources: Sequence[Any], request: Request, settings: Settings, run: Callable[[Observations, Request], Total]
) -> Total:
    """`run` estimates observations under a request."""
    replay, found, request = survey.Replay(sources), [], request.without("auto")
    if column := survey.needed_column(replay, request):
        request = request.but(column=column)
        found.append(
            f"The serials are in the column {quoted(column)}; the other numbers are dates, money or row numbers."
        )
    field: list[tuple[Contender, Choice, Observations, Request]] = []
    for choice, seen in _readable(replay, request):
        split = _amended(request, choice.flags)
        with placed(seen):
            ranked = readings(samples_of(seen, request), numbering_of(request), request.given, spelling_of(seen, split))
        for flags, entry, twin in ranked:
            words = printing.arguments(whole := _amended(split, flags))
            doubt = field[0][1].doubt(choice) if field else ""
            field.append((Contender(words, entry, choice.weight * entry.weight, doubt, twin), choice, seen, whole))
    _, choice, seen, chosen = field[0]
    if (chosen.exclude, chosen.check_digit) != (request.exclude, request.check_digit):
        seen = _observed(replay, chosen)
    return allowing_for_rivals(run(seen, chosen), [entry[0] for entry in field], [*found, *choice.findings], settings)
