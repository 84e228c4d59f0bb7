"""What the user says about how the units were numbered, and how the sample was collected."""

from typing import Any, NamedTuple

from gtank.request.flags import Request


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


def numbering_of(request: Request) -> Numbering:
    numbering = Numbering(*(getattr(request, name) for name in Numbering._fields))
    return numbering._replace(start=None) if request.split_gaps else numbering
