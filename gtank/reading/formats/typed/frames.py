"""Data frames in memory, of any library that narwhals knows."""

from typing import Any

import narwhals as nw

from gtank.reading.formats.content import Opening
from gtank.reading.formats.typed import engines
from gtank.reading.formats.typed.series import LONG, table_of
from gtank.reading.table import Table


def read(given: Any, opening: Opening) -> Table | None:
    """None if it is no frame or series."""
    if nw.dependencies.is_pandas_like_dataframe(given):
        # A named index is data, as after groupby or set_index. Names may repeat, and need not be text.
        frame = given.reset_index(allow_duplicates=True) if any(given.index.names) else given
        series = (nw.from_native(frame.iloc[:, index], series_only=True) for index in range(frame.shape[1]))
        return table_of([*map(str, frame.columns)], dict(enumerate(series)))
    frame = nw.from_native(given, pass_through=True, allow_series=True)
    if isinstance(frame, nw.Series) and len(frame) >= LONG:
        return table_of([""], {0: frame})
    if isinstance(frame, nw.DataFrame):
        return table_of(frame.columns, dict(enumerate(frame.iter_columns())))
    if isinstance(frame, nw.LazyFrame):
        return engines.read(frame, opening.keep)
    return None
