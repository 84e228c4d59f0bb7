"""Many rows at once, for the fast path. Delimited text and typed columns both give such batches."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from gtank.reading.rows.plans.row_plan import Test

if TYPE_CHECKING:
    from gtank.reading.formats.text_columns import TextColumn


class Values(NamedTuple):
    """An array with a value for each row, and the mask of the rows in which that is sound."""

    values: Any
    sound: Any


class DateColumn(NamedTuple):
    """The second at which each date starts, its length in days or 0 for a moment, and the rows that have one."""

    start: Any
    days: Any
    sound: Any


class Batch(Protocol):
    """`regular` marks the rows that the fast path may take. Asking for a column may clear more of them."""

    regular: Any

    def text_column(self, column: int) -> "TextColumn":
        """The cells as text."""

    def cell(self, column: int, row: int) -> str: ...

    def integers(self, column: int) -> Values | None:
        """The cells as numbers, if they are stored as such."""

    def dates(self, column: int) -> DateColumn | None:
        """The cells as dates, if they are stored as such."""

    def nulls(self, column: int) -> Any:
        """The mask of the cells that are stored as missing, or None."""

    def keys(self, column: int) -> list[Any]:
        """Arrays of 64-bit integers that are equal in the rows whose cells are."""

    def mapped(self, column: int, f: Callable[[str], int | None]) -> Values:
        """`f` of each cell, called once for each different one."""

    def compared(self, test: Test) -> Values | None:
        """Whether each row passes, if that can be told from the types alone."""

    def may_be_totals(self) -> Any:
        """The mask of the rows that may be labelled as totals, or None."""
