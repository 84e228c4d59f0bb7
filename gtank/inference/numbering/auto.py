"""--auto on samples that are already read."""

from collections.abc import Collection, Mapping
from typing import Any

from gtank.errors import DataError, UsageError
from gtank.inference.numbering.ranking import Ranked, Search
from gtank.inference.numbering.rivals import contenders
from gtank.inference.numbering.spelling import Spelling, flags_of
from gtank.inference.samples.sample import Sample
from gtank.inference.samples.scheme import Numbering
from gtank.inference.samples.series import parts_of


def readings(
    samples: Mapping[str, Sample], numbering: Numbering, fixed: Collection[str], spelling: Spelling
) -> list[tuple[dict[str, Any], Ranked, bool]]:
    """The best reading and its rivals: the flags of each, its rank, and whether it is the best one's twin."""
    if not all(sample.whole for sample in samples.values()):
        raise UsageError("--auto needs the serials themselves, not order statistics or a summary. Leave it out.")
    ranked = (
        Search(samples, numbering, [*fixed, *spelling.fixed], spelling.base).ranked()
        if any(s.n for s in samples.values())
        else []
    )
    if not ranked:
        parts_of(samples, numbering)  # raises, if the flags given are to blame
        raise DataError("There are too few serials for the flags given. Add serials, or leave out a flag.")
    return [(flags_of(entry.case, spelling), entry, twin) for entry, twin in contenders(ranked)]
