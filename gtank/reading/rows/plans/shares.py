"""--share: the label of each row, stored as a number."""

from gtank.reading import columns
from gtank.reading.rows.plans.row_plan import Field, label_of
from gtank.reading.table import Table


class Labels:
    """`names[code]` is a label as it was first written. Those that differ only in case are one."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self._codes: dict[str, int] = {}

    def code(self, cell: str) -> int:
        label = label_of(cell)
        if label.casefold() not in self._codes:
            self._codes[label.casefold()] = len(self.names)
            self.names.append(label)
        return self._codes[label.casefold()]

    def fields(self, table: Table, wanted: tuple[str, ...]) -> list[Field]:
        return [Field(f"share {name}", columns.asked_for(table, name, "--share"), self.code) for name in wanted]
