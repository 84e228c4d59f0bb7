"""All aspects together. A new kind of numbering is one more class, and one more entry here."""

from gtank.inference.numbering.aspects.digits import CheckDigit, Stride
from gtank.inference.numbering.aspects.runs import Runs
from gtank.inference.numbering.aspects.sampling import Batches, Tilt
from gtank.inference.numbering.aspects.strays import Strays
from gtank.inference.numbering.readings import Aspect, Case, Finding

ASPECTS: tuple[Aspect, ...] = (CheckDigit(), Stride(), Strays(), Batches(), Runs(), Tilt())


def findings(case: Case) -> list[Finding]:
    return [finding for aspect in ASPECTS for finding in aspect.findings(case)]


def question(ours: Case, theirs: Case) -> str:
    return next(filter(None, (aspect.question(ours, theirs) for aspect in ASPECTS)), "How were they numbered?")
