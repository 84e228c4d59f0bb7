"""Results as small HTML tables, for notebooks."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

_MOST_ROWS = 30


def figure(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.1f}".removesuffix(".0") if abs(value) >= 1 else f"{value:.3g}"
    return "" if value is None else f"{value:,}" if isinstance(value, int) else str(value)


def _row(tag: str, cells: Iterable[Any]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(figure(cell))}</{tag}>" for cell in cells) + "</tr>"


def table(head: Sequence[str], rows: Sequence[Sequence[Any]], warnings: Iterable[Any] = ()) -> str:
    """A long table loses rows from its middle, so that a total at its end stays."""
    if len(rows) > _MOST_ROWS:
        rows = [*rows[: _MOST_ROWS - 2], ["…"] * len(head), rows[-1]]
    notes = "".join(f"<p><b>Warning:</b> {escape(warning.message)}</p>" for warning in warnings)
    return f"<table>{_row('th', head)}{''.join(_row('td', row) for row in rows)}</table>{notes}"
