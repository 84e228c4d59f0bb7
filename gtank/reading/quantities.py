"""Populations and priors: tables whose numbers may be decimal, negative or in scientific notation."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from gtank.errors import DataError
from gtank.reading import cells, columns
from gtank.reading.codes import Grammar
from gtank.reading.containers import Input
from gtank.reading.header import Names, folded
from gtank.reading.ledger import BadCell, Cell, Ledger
from gtank.reading.options import CodeOptions, TableOptions
from gtank.reading.prefixes import resolve
from gtank.reading.shapes import Collector
from gtank.reading.table import open_table

MAX_POPULATION_VALUES = 10**7
MAX_PRIOR_ROWS = 10**6
_SIGNED = re.compile(r"(?P<sign>-?)(?P<number>[0-9+.,][0-9.,' _]{0,200}?)\.?(?:[eE](?P<exponent>[+-]?[0-9]{1,3}))?")


class Population(NamedTuple):
    values: list[int | float]
    notices: list[str]


class PriorTable(NamedTuple):
    weights: dict[int, Decimal]
    notices: list[str]


class _Decimals:
    """Reads one column. A dot is a decimal point, and '1,234' is grouped unless other cells have decimal commas."""

    def __init__(self, thousands: str | None) -> None:
        self.thousands = thousands
        self.seen: dict[str, Cell] = {}

    def read(self, cell: Cell) -> Decimal:
        match = _SIGNED.fullmatch(cells.cleaned(cell.text))
        parts = match and cells.number_parts(match["number"], self.thousands)
        if not match or not parts:
            raise BadCell("is not a number")
        digits, mark, point, fraction = parts
        lone = self.thousands is None and mark in (",", ".") and not point and match["number"].count(mark) == 1
        if lone and (mark == "." or match["exponent"]):
            digits, mark, point, fraction = digits[:-3], None, mark, digits[-3:]
        if point or mark in (",", "."):
            self.seen.setdefault(point or ("," if mark == "." else "."), cell)
        return Decimal(f"{match['sign']}0{digits}.{fraction}e{match['exponent'] or 0}")

    def require_one_convention(self) -> None:
        if len(self.seen) > 1:
            raise DataError(
                f"{self.seen[',']} has a decimal comma, but {self.seen['.']} reads as if the decimal mark were a dot. "
                "Write both alike, or name the mark that groups thousands with --thousands."
            )


def _numbers(found: Iterable[Cell], decimals: _Decimals, ledger: Ledger) -> Iterator[int | float]:
    for count, cell in enumerate(found):
        if count == MAX_POPULATION_VALUES:
            raise DataError(f"{cell.source.name} has over {count:,} values. Use fewer, or pass an array in Python.")
        if len(cell.text) < 19 and cell.text.isascii() and cell.text.isdigit():
            yield int(cell.text)
        elif cells.is_blank(cell.text):
            ledger.leave_blank(cell.source, cell.line)
        else:
            try:
                if abs(value := decimals.read(cell)) >= 10**75:
                    raise BadCell("is past the limit of 1e75")
                yield int(value) if value == value.to_integral_value() else float(value)
            except BadCell as error:
                ledger.reject(cell, str(error))


def read_population(source: Input, options: TableOptions) -> Population:
    ledger, decimals = Ledger(), _Decimals(options.thousands)
    asked = [folded(options.column)] if options.column and not options.column.isdecimal() else []
    table = open_table(source, options, Names(frozenset(asked), options.header), ledger)
    column = columns.choose(table, options.column)
    values = list(_numbers((Cell(table.source, line, row[column]) for line, row in table.rows), decimals, ledger))
    ledger.settle(options.skip_bad, "number")
    decimals.require_one_convention()
    if not values:
        raise DataError(f"There are no values in {table.source.name}. Give one number per row, or another --column.")
    if table.width > 1 and options.column is None:
        ledger.notice(f"Read the population from the column '{columns.label(table, column)}'.")
    return Population(values, ledger.notices)


def read_prior(source: Input) -> PriorTable:
    """The columns N and weight, or two columns without a header."""
    try:
        return _read_prior(source)
    except DataError as error:
        hint = "\nThose flags apply to the serials alone, so mend the prior's file instead." * ("--" in str(error))
        raise DataError(f"In the prior: {error}{hint}") from None


def _read_prior(source: Input) -> PriorTable:
    ledger, decimals = Ledger(), _Decimals(None)
    table = open_table(source, TableOptions(), Names(frozenset(["n", "weight"]), None), ledger, lists_allowed=False)
    size, weight = (columns.called(table, "N"), columns.called(table, "weight")) if table.names else (0, 1)
    if size is None or weight is None or (table.names is None and table.width != 2):
        raise DataError(f"{table.source.name} needs the two columns N and weight. Add that header.")
    collector = Collector(Grammar(CodeOptions(), None), ledger)
    for line, row in table.rows:
        cell = Cell(table.source, line, row[weight])
        if collector.count == MAX_PRIOR_ROWS:
            raise DataError(f"{table.source.name} has over {MAX_PRIOR_ROWS:,} rows. Use a coarser grid of N.")
        try:
            if (value := decimals.read(cell)) < 0:
                raise DataError(f"The weight {cell} is negative. Give weights of 0 or more.")
        except BadCell:
            if not (cells.is_blank(row[size]) and cells.is_blank(cell.text)):
                raise DataError(f"The weight {cell} is not a number. Correct it, or write 0.") from None
            continue
        # Round sizes such as 1e+05 are exact, unlike serials in that notation.
        power = re.fullmatch(r"\s*([0-9]{1,9})[eE]\+?([0-9]{1,2})\s*", row[size])
        collector.add(table.source, line, power[1] + "0" * int(power[2]) if power else row[size], tag=(value, cell))
    decimals.require_one_convention()
    found, weights = resolve(collector, False, "population size"), {}
    if found.prefixes or found.suffix:
        raise DataError(f"The column N of {table.source.name} holds more than numbers. Write each N in digits alone.")
    for N, (value, cell) in zip(found.values.get("", []), found.tags.get("", []), strict=True):
        if N in weights:
            raise DataError(f"{cell.source.at(cell.line)}: N = {N:,} has a second weight. List each N once.")
        weights[N] = value
    return PriorTable(weights, ledger.notices)
