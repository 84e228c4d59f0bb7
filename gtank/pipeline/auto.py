"""--auto: choose the flags, and then run them as if the user had given them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from gtank import commands
from gtank.errors import DataError, UsageError, quoted
from gtank.inference.numbering.auto import fixed_by, readings
from gtank.inference.numbering.rivals import Contender, allowing_for_rivals
from gtank.inference.records import Total
from gtank.inference.samples.scheme import Numbering, checked_numbering
from gtank.inference.settings import Settings
from gtank.pipeline import cells
from gtank.pipeline.cells import Choice
from gtank.pipeline.samples import placed, samples_of, spelling_of
from gtank.reading import options as reading
from gtank.reading import survey
from gtank.reading.observations import Observations
from gtank.reading.rows.reader import Reader, observe

_DEFAULTS = reading.TableOptions._field_defaults | reading.CodeOptions._field_defaults
_ORDER = (*_DEFAULTS, "by", "where", "date_format", *Numbering._fields, "exclude")


def _observed(sources: survey.Replay, flags: Mapping[str, Any]) -> Observations:
    return observe(sources, Reader(reading.checked_reading(flags)))


def _readable(sources: survey.Replay, flags: Mapping[str, Any]) -> Iterator[tuple[Choice, Observations]]:
    """The likely ways to read the cells, with what each reads. If there is none, the plain error stands."""
    options, failure = reading.checked_reading(flags), None
    try:
        seen = _observed(sources, flags)
    except DataError as error:
        if options.code != reading.CodeOptions():
            raise
        failure = error
    else:
        repeats = len(seen.serial) > 3 and len(set(seen.serial[:100_000])) + 3 < len(seen.serial[:100_000])
        if options.rows.by or not (seen.origin.column and (repeats or survey.may_hold_series(sources, options))):
            yield Choice({}), seen
            return
    found = False
    cells_seen = survey.survey(sources, options)
    if failure and not cells_seen.texts:
        raise failure
    for choice in cells.choices(cells_seen, options, readable=failure is None):
        try:
            yield choice, _observed(sources, {**flags, **choice.flags}) if choice.flags or failure else seen
            found = True
        except DataError as error:
            failure = failure or error
    if failure and not found:
        raise DataError(f"{failure}\n--auto found no way to read these cells.") from None


def _arguments(given: Mapping[str, Any], *chosen: Mapping[str, Any]) -> dict[str, Any]:
    """The flags that bear on the estimate. Excluded serials add up."""
    flags = {name: value for name, value in given.items() if name in _ORDER and value != _DEFAULTS.get(name)}
    for more in chosen:
        excluded = [*reading.checked_reading({"exclude": flags.get("exclude")}).rows.exclude, *more.get("exclude", ())]
        flags |= {**more, **({"exclude": excluded} if excluded else {})}
    return {name: flags[name] for name in _ORDER if name in flags}


def estimate_auto(
    sources: Sequence[Any],
    flags: Mapping[str, Any],
    settings: Settings,
    run: Callable[[Observations, dict[str, Any]], Total],
) -> Total:
    """`run` estimates observations under some flags."""
    for name in ("n", "ranks", "min", "max"):
        if flags.get(name) is not None:
            raise UsageError(
                f"--auto needs the serials themselves, so it does not go with --{name}. Leave out one of them."
            )
    if flags.get("total") is False:
        raise UsageError("--auto weighs readings by their totals, so it does not go with --no-total.")
    replay, found = survey.Replay(sources), []
    if column := survey.needed_column(replay, reading.checked_reading(flags)):
        flags = {**flags, "column": column}
        found.append(
            f"The serials are in the column {quoted(column)}; the other numbers are dates, money or row numbers."
        )
    field: list[tuple[Contender, Choice, Observations, dict[str, Any]]] = []
    for choice, seen in _readable(replay, flags):
        options = reading.checked_reading({**flags, **choice.flags})
        with placed(seen):
            ranked = readings(samples_of(seen), checked_numbering(flags), fixed_by(flags), spelling_of(seen, options))
        for chosen, entry, twin in ranked:
            everything = _arguments(flags, choice.flags, chosen)
            words = commands.words(everything, options.code.base)
            doubt = field[0][1].doubt(choice) if field else ""
            field.append((Contender(words, entry, choice.weight * entry.weight, doubt, twin), choice, seen, everything))
    _, choice, seen, chosen = field[0]
    if reading.checked_reading(chosen) != reading.checked_reading({**flags, **choice.flags}):
        seen = _observed(replay, chosen)
    return allowing_for_rivals(run(seen, chosen), [entry[0] for entry in field], [*found, *choice.findings], settings)
