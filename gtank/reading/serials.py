"""Serials from files, pipes and the command line."""

import os
from collections.abc import Iterable, MutableSequence, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gtank.errors import DataError, UsageError, listed, quoted
from gtank.reading import cells, columns
from gtank.reading.codes import Grammar
from gtank.reading.containers import Input
from gtank.reading.header import Names, folded, serial_likeness
from gtank.reading.ledger import BadCell, Cell, Ledger, Source
from gtank.reading.options import CodeOptions, TableOptions, checked_code, checked_table
from gtank.reading.prefixes import Collected, resolve
from gtank.reading.shapes import Collector
from gtank.reading.table import Table, data_rows, one_column, open_table

TYPED = Source("the command line", "serial")
# A shorter block of text is not worth importing NumPy for.
_BULK_FROM = 2**17


class Typed(NamedTuple):
    """Serials that were typed in place of a file."""

    texts: list[str]


class _Tag(NamedTuple):
    """A serial's place in the input, and what a table of order statistics says about it."""

    order: int
    rank: int | None = None
    n: int | None = None


@dataclass(frozen=True, kw_only=True)
class Reading:
    """Serials by series, with repeats, and an account of the rest. `ranks` and `n` come from order statistics."""

    groups: dict[str, MutableSequence[int]] = field(repr=False)
    ranks: dict[str, list[int]] | None = field(repr=False)
    n: dict[str, int] | None
    sources: list[str]
    column: str | None
    prefixes: list[str]
    suffix: str
    blank: int
    skipped: int
    notices: list[str]
    _places: dict[int, Cell] = field(repr=False)

    @property
    def serials(self) -> MutableSequence[int]:
        """The serials of a whole sample that is one series."""
        if len(self.groups) > 1 or self.ranks:
            raise UsageError("This is no single whole sample. Pass .groups, .n and .ranks to estimate_groups.")
        return next(iter(self.groups.values()))

    def place(self, serial: int | None) -> str | None:
        """Where a serial was first seen, if that is known."""
        cell = None if serial is None else self._places.get(serial)
        return cell.source.at(cell.line) if cell else None


def _count(cell: Cell, what: str, thousands: str | None) -> int:
    try:
        text = cells.cleaned(cell.text)
        if len(text) < 60 and (number := cells.whole_digits(text, thousands)) and number[1] != "open":
            return int(number[0])
    except BadCell:
        pass
    raise DataError(f"The {what} {cell} is not a whole number. Correct it, or choose another column with --column.")


class _Reader:
    """Feeds the tables of one sample to one collector."""

    def __init__(self, table_options: TableOptions, code_options: CodeOptions, in_order: bool, n_given: bool) -> None:
        self.options, self.code, self.in_order, self.n_given = table_options, code_options, in_order, n_given
        self.ledger = Ledger()
        self.collector = Collector(Grammar(code_options, table_options.thousands), self.ledger)
        self.columns: dict[str, None] = {}
        self.ranked: set[bool] = set()

    def open(self, given: "Input | Typed") -> Table:
        if isinstance(given, Typed):
            return one_column(TYPED, ((number, [text]) for number, text in enumerate(given.texts, 1)))
        asked = [folded(name) for name in (self.options.column, self.code.by) if name and not name.isdecimal()]
        names = Names(frozenset([*asked, "rank"]), self.options.header, self.code.base)
        lists = self.code.by is None and not (
            self.code.pattern and any(c in self.code.pattern.pattern for c in (" ", "\\s"))
        )
        return open_table(given, self.options, names, self.ledger, lists)

    def read(self, table: Table) -> None:
        by = None if self.code.by is None else columns.asked_for(table, self.code.by, "--by")
        rank, value = self._order_statistics(table) or (None, None)
        if value is None:
            wanted = None if table.source == TYPED else self.options.column
            value = columns.choose(table, wanted, [] if by is None else [by], self.code.base)
        if value == by:
            raise UsageError(
                "--by and --column name the same column. For series within it, use --prefixes or --pattern."
            )
        if table.names or table.width > 1:
            self.columns[columns.label(table, value)] = None
        self.ranked.add(rank is not None)
        if rank is not None:
            self._read_ranked(table, value, rank, by)
            return
        source, collector = table.source, self.collector
        if by is None and not self.in_order:
            if table.lines and collector.grammar.plain:
                table.lines.shortcut = lambda block: _in_bulk(block, table, value, collector)
            for line, row in data_rows(table, value, self.ledger):
                collector.add(source, line, row[value])
            return
        for line, row in data_rows(table, value, self.ledger):
            tag = _Tag(collector.count) if self.in_order else None
            collector.add(source, line, row[value], self._series(source, line, row, by, value), tag)

    def _series(self, source: Source, line: int, row: Sequence[str], by: int | None, value: int) -> str:
        if by is None:
            return ""
        name = " ".join(row[by].split())
        if not name and not cells.is_blank(row[value]):
            self.ledger.note(
                "Put serials with an empty --by cell in one unnamed series", Cell(source, line, row[value])
            )
        return name

    def _order_statistics(self, table: Table) -> tuple[int, int] | None:
        """The columns rank and value, unless another column is asked for or is plainly the serial."""
        if not {"rank", "value"} <= set(map(folded, table.names or [])):
            return None
        rank, value = columns.asked_for(table, "rank", "--column"), columns.asked_for(table, "value", "--column")
        if self.options.column is not None:
            return (rank, value) if columns.asked_for(table, self.options.column, "--column") == value else None
        sized = self.n_given or columns.called(table, "n") is not None
        return (rank, value) if sized or not any(map(serial_likeness, table.names or [])) else None

    def _read_ranked(self, table: Table, value: int, rank: int, by: int | None) -> None:
        source, thousands = table.source, self.options.thousands
        size, sim = columns.called(table, "n"), columns.called(table, "sim")
        first_sim = None
        for line, row in data_rows(table, value, self.ledger):
            if sim is not None and by is None and (first_sim := first_sim or row[sim].strip()) != row[sim].strip():
                raise DataError(f"{source.at(line)}: a second simulation begins. Add --by sim to estimate each one.")
            tag = None
            if not cells.is_blank(row[value]):
                sized = size is not None and not cells.is_blank(row[size])
                n = _count(Cell(source, line, row[size or 0]), "sample size", thousands) if sized else None
                tag = _Tag(self.collector.count, _count(Cell(source, line, row[rank]), "rank", thousands), n)
            self.collector.add(source, line, row[value], self._series(source, line, row, by, value), tag)


def _in_bulk(block: str, table: Table, column: int, collector: Collector) -> tuple[int, list[int]] | None:
    if len(block) < _BULK_FROM or block.isspace():
        return None
    from gtank.reading.bulk import read_block

    return read_block(block, table.delimiter, table.width, column, collector)


def _in_input_order(found: Collected) -> dict[str, list[_Tag]]:
    """Sort each series' serials and tags back into the order in which they were read."""
    tags = {}
    for name, values in found.values.items():
        pairs = sorted(zip(found.tags[name], values, strict=True))
        tags[name], found.values[name] = [tag for tag, _ in pairs], [value for _, value in pairs]
    return tags


def _sample_sizes(tags: dict[str, list[_Tag]]) -> dict[str, int]:
    sizes = {}
    for name, series in tags.items():
        if len(stated := {tag.n for tag in series if tag.n is not None}) > 1:
            raise DataError(
                f"The column n gives several sample sizes, {listed([str(n) for n in sorted(stated)])}. "
                "Correct it, or separate the samples with --by."
            ).within(name)
        if stated:
            sizes[name] = stated.pop()
    return sizes


def read_inputs(
    inputs: Iterable["Input | Typed"], options: TableOptions, code: CodeOptions, in_order: bool, n_given: bool
) -> Reading:
    """One sample from several inputs. `in_order` keeps the serials in the order in which they stand."""
    reader, sources = _Reader(options, code, in_order, n_given), []
    for given in inputs:
        table, before = reader.open(given), reader.collector.count
        reader.read(table)
        sources.append(table.source.name)
        if reader.collector.count == before:
            reader.ledger.notice(f"{table.source.name} holds no serials.")
    if len(reader.ranked) > 1:
        raise DataError("Some inputs are order statistics and some are not. Estimate them apart, or add the ranks.")
    found, ledger = resolve(reader.collector, options.skip_bad), reader.ledger
    if not found.values:
        where = f", in column {listed([*map(quoted, reader.columns)])}" if reader.columns else ""
        raise DataError(
            f"There are no serials in {listed(sources)}{where}. "
            "Give a file with one serial per row, choose another --column, or type them: gtank estimate 19 40 42 60"
        )
    ranked = reader.ranked == {True}
    tags = _in_input_order(found) if ranked or in_order else {}
    return Reading(
        groups=found.values,
        ranks={name: [tag.rank or 0 for tag in series] for name, series in tags.items()} if ranked else None,
        n=_sample_sizes(tags) or None,
        sources=sources,
        column=", ".join(reader.columns) or None,
        prefixes=found.prefixes,
        suffix=found.suffix,
        blank=ledger.blank,
        skipped=ledger.skipped,
        notices=ledger.notices,
        _places=reader.collector.places,
    )


def read_serials(
    *sources: Input,
    column: str | int | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    as_list: bool = False,
    thousands: str | None = None,
    skip_bad: bool = False,
    pattern: str | None = None,
    base: int = 10,
    check_digit: str | None = None,
    prefixes: str | None = None,
    by: str | None = None,
) -> Reading:
    """Read one sample from paths or binary streams, as `gtank estimate` does. The keywords are its flags.

    The serials come in no particular order.

    >>> import io
    >>> reading = read_serials(io.BytesIO(b"site;S/N\\nnorth;SN-0019\\nsouth;SN-0060\\neast;\\n"))
    >>> sorted(reading.serials), reading.column, reading.prefixes, reading.blank
    ([19, 60], 'S/N', ['SN-'], 1)
    """
    if not sources or not all(isinstance(source, str | os.PathLike) or hasattr(source, "read") for source in sources):
        raise UsageError("Give one or more paths or binary streams.")
    named: Any = column, delimiter, encoding, sheet
    options = checked_table(
        TableOptions(*named)._replace(header=header, as_list=as_list, thousands=thousands, skip_bad=skip_bad)
    )
    return read_inputs(sources, options, checked_code(pattern, base, check_digit, prefixes, by), False, False)
