"""What the user says about how the units were numbered, and how the sample was collected."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from gtank import arguments
from gtank.errors import UsageError


class Numbering(NamedTuple):
    """The fields are flags. `start` is None when it is unknown."""

    start: int | None = 1
    step: int = 1
    drop_top: int = 0
    drop_bottom: int = 0
    block_size: int | None = None
    split_gaps: bool = False
    round: int | None = None
    batches: bool = False
    uneven: bool = False

    @property
    def splits(self) -> bool:
        return self.split_gaps or self.block_size is not None or self.round is not None

    @property
    def unit(self) -> int:
        """How many numbers lie between the possible starts of round runs or of blocks, or 0 without either."""
        return self.round or (self.block_size or 0) * self.step

    def flags(self) -> dict[str, Any]:
        """The keywords that give this numbering."""
        changed = {name: value for name, value in self._asdict().items() if value != self._field_defaults[name]}
        if self.split_gaps:
            del changed["start"]
        elif self.start is None:
            changed["start"] = "unknown"
        return changed


def checked_numbering(flags: Mapping[str, Any]) -> Numbering:
    """The numbering among a caller's keywords, or an error."""
    given = Numbering(**{name: flags[name] for name in Numbering._fields if flags.get(name) is not None})
    start: Any = given.start
    if isinstance(start, str) and start != "unknown":
        raise UsageError(f"--start takes a whole number or 'unknown', not {start!r}.")
    first = None if start == "unknown" else arguments.integer(start, "--start", least=0)
    if given.block_size is not None and (given.split_gaps or first is None):
        other = "--split-gaps" if given.split_gaps else "--start unknown"
        raise UsageError(f"--block-size counts blocks from a known start, so it cannot go with {other}. Drop one.")
    if given.split_gaps and first not in (None, 1):
        raise UsageError("--split-gaps gives every run an unknown start. Leave out --start.")
    if given.round is not None and (given.split_gaps or given.block_size is not None or first != 1):
        other = "--start" if first != 1 else "--split-gaps" if given.split_gaps else "--block-size"
        raise UsageError(f"--round says where every run starts, so it cannot go with {other}. Drop one.")
    return Numbering(
        None if given.split_gaps else first,
        arguments.integer(given.step, "--step"),
        arguments.integer(given.drop_top, "--drop-top", least=0),
        arguments.integer(given.drop_bottom, "--drop-bottom", least=0),
        None if given.block_size is None else arguments.integer(given.block_size, "--block-size"),
        bool(given.split_gaps),
        None if given.round is None else arguments.integer(given.round, "--round", least=2),
        bool(given.batches),
        bool(given.uneven),
    )
