"""Serials from files, pipes and the command line."""

from collections.abc import Iterable, MutableSequence, Sequence
from dataclasses import dataclass, field
from functools import partial

from gtank.errors import DataError, UsageError, listed, quoted
from gtank.reading import columns
from gtank.reading.formats.containers import Input
from gtank.reading.formats.content import Request
from gtank.reading.formats.memory import TYPED, Typed
from gtank.reading.formats.registry import open_table
from gtank.reading.header import Names, names_among
from gtank.reading.ledger import Cell, Ledger, Source
from gtank.reading.options import CodeOptions, TableOptions, checked_code, checked_table
from gtank.reading.rows import ranks
from gtank.reading.rows.collector import Collector
from gtank.reading.rows.counter import resolve
from gtank.reading.table import Table, data_rows
from gtank.reading.values import cells
from gtank.reading.values.codes import Grammar

# A shorter block of text is not worth importing NumPy for.
_BULK_FROM = 2**17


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
        return cell.source.at(cell.line) if cell and cell.source != TYPED else None


class _Reader:
    """Feeds the tables of one sample to one collector."""

    def __init__(self, table_options: TableOptions, code_options: CodeOptions, in_order: bool, n_given: bool) -> None:
        self.options, self.code, self.in_order, self.n_given = table_options, code_options, in_order, n_given
        self.ledger = Ledger(skip_bad=table_options.skip_bad)
        self.collector = Collector(Grammar(code_options, table_options.thousands), self.ledger)
        self.columns: dict[str, None] = {}
        self.ranked: set[bool] = set()

    def open(self, given: "Input | Typed") -> Table:
        names = Names(names_among(self.options.column, self.code.by, "rank"), self.options.header, self.code.base)
        lists = self.code.by is None and not (
            self.code.pattern and any(c in self.code.pattern.pattern for c in (" ", "\\s"))
        )
        return open_table(given, Request(self.options, names, self.ledger, lists))

    def read(self, table: Table) -> None:
        by = None if self.code.by is None else columns.asked_for(table, self.code.by, "--by")
        value = ranks.value_column(table, self.options.column, self.n_given)
        self.ranked.add(ranked := value is not None)
        if value is None:
            wanted = None if table.source == TYPED else self.options.column
            value = columns.choose(table, wanted, [] if by is None else [by], self.code.base)
        if value == by:
            raise UsageError("--by names the column of serials. For series within it, use --prefixes or --pattern.")
        if table.names or table.width > 1:
            self.columns[columns.label(table, value)] = None
        source, collector, rows = table.source, self.collector, data_rows(table, value, self.ledger)
        if by is None and not (ranked or self.in_order):
            if table.lines and collector.grammar.plain:
                table.lines.shortcut = partial(_in_bulk, table, value, collector)
            for line, row in rows:
                collector.add(source, line, row[value])
            return
        rank_columns = ranks.RankColumns(table, self.options.thousands, by is not None) if ranked else None
        for line, row in rows:
            tag = ranks.Tag(collector.count) if self.in_order else None
            if rank_columns and not cells.is_blank(row[value]):
                tag = rank_columns.tag(collector.count, line, row)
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


def _in_bulk(table: Table, column: int, collector: Collector, block: str) -> tuple[int, list[int]] | None:
    if len(block) < _BULK_FROM or block.isspace():
        return None
    from gtank.reading.rows.bulk import read_block

    return read_block(block, table.delimiter, table.width, column, collector)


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
    found, ledger = resolve(reader.collector), reader.ledger
    if not found.values:
        where = f", in column {listed([*map(quoted, reader.columns)])}" if reader.columns else ""
        raise DataError(
            f"There are no serials in {listed(sources)}{where}. "
            "Give a file with one serial per row, choose another --column, or type them: gtank estimate 19 40 42 60"
        )
    ranked = reader.ranked == {True}
    tags = ranks.in_input_order(found) if ranked or in_order else {}
    return Reading(
        groups=found.values,
        ranks={name: [tag.rank for tag in series] for name, series in tags.items()} if ranked else None,
        n=ranks.sample_sizes(tags) or None,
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
    if not sources:
        raise UsageError("Give one or more paths, streams, lists or data frames.")
    column, sheet = (None if name is None else str(name) for name in (column, sheet))
    options = checked_table(TableOptions(column, delimiter, encoding, sheet, header, as_list, thousands, skip_bad))
    return read_inputs(sources, options, checked_code(pattern, base, check_digit, prefixes, by), False, False)
