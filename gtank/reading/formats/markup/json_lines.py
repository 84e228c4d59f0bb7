"""A long file of JSON Lines, as a stream. Arrow parses each stretch if it can, and Python's parser does otherwise."""

from collections.abc import Iterable, Iterator, Sequence
from importlib.util import find_spec
from itertools import chain, islice
from typing import Any

from gtank.errors import DataError
from gtank.reading.formats.content import Content, Opening
from gtank.reading.formats.markup import json
from gtank.reading.formats.text.decoding import MAX_LINE
from gtank.reading.ledger import Ledger, Row, Source
from gtank.reading.table import Table

_STRETCH = 2**21


def _stretches(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """A few megabytes of whole lines at a time."""
    pending = bytearray()
    for chunk in chunks:
        pending += chunk
        if len(pending) > _STRETCH and (end := pending.rfind(b"\n") + 1):
            yield bytes(pending[:end])
            del pending[:end]
        if len(pending) > MAX_LINE:
            raise DataError(f"{name} has a line of over {MAX_LINE:,} characters. Put each record on its own line.")
    yield bytes(pending)


def _parsed(stretch: bytes, fields: dict[str, Any]) -> Any:
    """Some fields as an Arrow table, or None unless every record holds them as the types given."""
    import pyarrow.json

    options = pyarrow.json.ParseOptions(pyarrow.schema(fields), unexpected_field_behavior="ignore")
    try:
        table = pyarrow.json.read_json(pyarrow.BufferReader(stretch), parse_options=options)
        table.validate(full=True)
    except pyarrow.ArrowException:
        return None
    return table


def _types(stretch: bytes, names: Sequence[str]) -> dict[str, Any] | None:
    """Integers or text for each field, whichever its first values are. A nested field has no such type."""
    import pyarrow

    start, found = stretch[: stretch.rfind(b"\n", 0, 2**16) + 1], {}
    for name in names:
        kinds = (
            kind for kind in (pyarrow.int64(), pyarrow.string()) if "." not in name and _parsed(start, {name: kind})
        )
        if (kind := next(kinds, None)) is None:
            return None
        found[name] = kind
    return found


def read(content: Content, opening: Opening) -> Table:
    source, stretches = Source(content.name, "record"), _stretches(content.chunks, content.name)
    opener = next(stretches)
    every: Iterable[bytes] = [opener, *stretches] if opening.keep else chain([opener], stretches)

    def records(stretch: bytes, first_line: int = 1) -> Iterator[Any]:
        return json.documents(stretch.decode("utf-8-sig", "replace"), content.name, first_line)

    first = json.from_records(source, islice(records(opener), json.RECORDS_SURVEYED), opening)
    names = first.names or []

    def rows_in(some: Iterable[Any], number: int) -> list[Row]:
        return list(json.as_rows(json.flattened(some, content.name, opening, number), names))

    def again(ledger: Ledger, most: int | None) -> Table:
        needed: set[int] = set()

        def batches() -> Iterator[Any]:
            columns, number = sorted(column for column in needed if column < len(names)), 1
            fields = _types(opener, [names[column] for column in columns]) if find_spec("pyarrow") else None
            for stretch in every:
                if fields and (table := _parsed(stretch, fields)):
                    from gtank.reading.formats.typed.arrow import TypedBatch

                    yield TypedBatch(dict(zip(columns, table.columns, strict=True)), len(names), number)
                    number += table.num_rows
                else:
                    yield rows_in(some := list(records(stretch, number)), number)
                    number += len(some)

        def rows() -> Iterator[Row]:
            stride, number = sum(stretch.count(b"\n") for stretch in every) // most + 1 if most else 1, 1
            for stretch in every:
                yield from rows_in(some := list(records(b"\n".join(stretch.split(b"\n")[::stride]), number)), number)
                number += len(some)

        return first._replace(rows=rows(), needed=needed, batches=batches, again=again if opening.keep else None)

    return again(opening.ledger, None)
