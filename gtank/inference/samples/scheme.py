"""What the user says about how the units were numbered."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from gtank import arguments
from gtank.errors import UsageError


class Numbering(NamedTuple):
    """`start` is None when it is unknown."""

    start: int | None = 1
    step: int = 1
    drop_top: int = 0
    drop_bottom: int = 0
    block_size: int | None = None
    split_gaps: bool = False

    @property
    def splits(self) -> bool:
        return self.split_gaps or self.block_size is not None

    def amended(self, change: "Numbering") -> "Numbering":
        """This numbering with a remedy that was found after its own drops were made."""
        return change._replace(
            drop_top=self.drop_top + change.drop_top, drop_bottom=self.drop_bottom + change.drop_bottom
        )

    def flags_for(self, other: "Numbering") -> str:
        """The flags that turn this numbering into `other`."""
        flags = []
        if other.start != self.start and not (other.split_gaps and self.start == 1):
            flags.append("--start unknown")
        for name in ("step", "drop_top", "drop_bottom"):
            if getattr(other, name) != getattr(self, name):
                flags.append(f"--{name.replace('_', '-')} {getattr(other, name)}")
        if other.split_gaps and not self.split_gaps:
            flags.append("--split-gaps")
        return " ".join(flags)


def checked_numbering(flags: Mapping[str, Any]) -> Numbering:
    """The numbering among a caller's keywords, or an error."""
    start, step, drop_top, drop_bottom, block_size, split_gaps = (
        flags.get(name, default) for name, default in Numbering._field_defaults.items()
    )
    if isinstance(start, str) and start != "unknown":
        raise UsageError(f"--start takes a whole number or 'unknown', not {start!r}.")
    first = None if start == "unknown" else arguments.integer(start, "--start", least=0)
    if block_size is not None and (split_gaps or first is None):
        other = "--split-gaps" if split_gaps else "--start unknown"
        raise UsageError(f"--block-size counts blocks from a known start, so it cannot go with {other}. Drop one.")
    if split_gaps and first not in (None, 1):
        raise UsageError("--split-gaps gives every run an unknown start. Leave out --start.")
    return Numbering(
        None if split_gaps else first,
        arguments.integer(step, "--step"),
        arguments.integer(drop_top, "--drop-top", least=0),
        arguments.integer(drop_bottom, "--drop-bottom", least=0),
        None if block_size is None else arguments.integer(block_size, "--block-size"),
        split_gaps,
    )
