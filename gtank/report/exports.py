"""Strict JSON and defused CSV. Both keep every digit."""

import csv
import io
import json
import math
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from gtank.errors import UsageError, listed
from gtank.report.text import safe


def _strict(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, Fraction):
        return float(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write_json(record: Any) -> None:
    """Indented for a person at a terminal, and on one line for a program."""
    sys.stdout.write(json.dumps(_strict(record), indent=2 if sys.stdout.isatty() else None, allow_nan=False) + "\n")


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        # A spreadsheet would run such text as a formula.
        return f"'{safe(value)}" if value.lstrip().startswith(("=", "+", "-", "@")) else safe(value)
    return _strict(value)


def write_csv(columns: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")  # a file must hold every name, whatever the locale
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_cell, row) for row in rows)


def write_records(records: Sequence[Mapping[str, Any]], last: Sequence[str] = ()) -> None:
    """CSV with a column per key, where a nested key is written like `interval.low`. Those in `last` go to the end."""
    flat = [dict(_flattened(record)) for record in records]
    keys = dict.fromkeys(key for row in sorted(flat, key=len, reverse=True) for key in row)
    # A null in place of a nested record is no column of its own.
    columns = sorted(
        (key for key in keys if not any(k.startswith(f"{key}.") for k in keys)),
        key=lambda key: last.index(key) if key in last else -1,
    )
    write_csv(columns, ([row.get(key) for key in columns] for row in flat))


def _flattened(record: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def look_up(record: Any, path: str) -> Any:
    """The value at a path such as `interval.high`. An item of a list is chosen by its name or its index."""
    if not path:
        return record
    choices: dict[str, Any] = {}
    if isinstance(record, list):
        choices = {str(index): item for index, item in enumerate(record)}
        for name in ("name", "period"):
            choices |= {item[name]: item for item in record if isinstance(item, Mapping) and name in item}
    elif isinstance(record, Mapping):
        choices = dict(record)
    for key in sorted(choices, key=len, reverse=True):
        if path == key or path.startswith(f"{key}."):
            return look_up(choices[key], path[len(key) + 1 :])
    keys = f"The keys there are {listed(list(choices), 20)}." if choices else "The value before it has no parts."
    raise UsageError(f"--get finds no key '{path}'. {keys}")


def write(record: Mapping[str, Any], style: str, rows: str) -> None:
    """A whole record as JSON, or its list under the key `rows` as CSV."""
    if style == "json":
        write_json(record)
    else:
        write_records(record[rows])
