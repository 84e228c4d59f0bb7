"""Strides and check digits."""

import math
from collections.abc import Iterator

from gtank.checkdigits import OTHER_SCHEMES, SCHEMES
from gtank.inference.numbering.readings import Aspect, Case, Finding, Reading
from gtank.inference.samples.scheme import Numbering


class Stride(Aspect):
    """Serials that count in steps. One numbering in twenty does, and small steps are the commonest."""

    settled_by = ("step",)
    PRIOR = 0.05

    def variations(self, case: Case) -> Iterator[Reading]:
        factor = case.stride
        if factor and factor != (numbering := case.reading.numbering).step:
            lowest = min(sample.lowest for sample in case.samples.values())
            start = numbering.start if numbering.start != 1 or numbering.round else (lowest - 1) % factor + 1
            yield case.reading.but(step=factor, start=start)
            yield case.reading.but(step=factor, start=None, round=None)

    def log_weight(self, case: Case) -> float:
        if (step := case.reading.numbering.step) == 1 or step == case.declared.step:
            return 0.0
        # A known start must also say where on the stride it lies, unless that is at 0 or 1.
        offsets = {part.origin % step for part in case.parts if part.numbering.start is not None} - {0, 1}
        return math.log(self.PRIOR / (3 * step)) - len(offsets) * math.log(step)

    def findings(self, case: Case) -> Iterator[Finding]:
        if (step := case.reading.numbering.step) > 1:
            yield Finding("step", f"The serials count in steps of {step:,}.")

    def question(self, ours: Case, theirs: Case) -> str:
        steps = {case.reading.numbering.step for case in (ours, theirs)}
        return f"Do the serials count in steps of {max(steps):,}?" * (len(steps) > 1)


class CheckDigit(Aspect):
    """A last digit that does not count. A known scheme shows at once; any other only in a sample without twins."""

    settled_by = ("check_digit", "base", "start", "step", "round", "block_size")
    PRIOR, MISREAD, UNKNOWN = 0.005, 0.02, "any"
    TRIED = 200

    def _valid(self, case: Case, scheme: str) -> float:
        """The share of serials that satisfy a scheme."""
        values = [v for sample in case.given.values() for v in sample.values[: self.TRIED]][: self.TRIED]
        return sum((SCHEMES | OTHER_SCHEMES)[scheme](str(value)) for value in values) / len(values)

    def variations(self, case: Case) -> Iterator[Reading]:
        if case.reading.check_digit or case.reading.aside or min(s.lowest for s in case.given.values()) < 10:
            return
        plain = Reading(Numbering(batches=case.reading.numbering.batches))
        likely = [scheme for scheme in SCHEMES | OTHER_SCHEMES if self._valid(case, scheme) > 0.8]
        yield from (plain._replace(check_digit=scheme) for scheme in likely)
        tens = [(name, int(v) // 10) for name, sample in case.given.items() for v in sample.values[: self.TRIED]]
        crowded = any(sample.highest - sample.lowest < sample.n**2 for sample in case.given.values() if sample.n > 20)
        if not likely and crowded and len(set(tens)) == len(tens):
            yield plain._replace(check_digit=self.UNKNOWN)

    def log_weight(self, case: Case) -> float:
        if not (scheme := case.reading.check_digit):
            return 0.0
        count = sum(sample.n for sample in case.given.values())
        # Serials that differ only in their check digit are one too many.
        twins = count - sum(sample.n for sample in case.samples.values()) - len(case.reading.aside)
        wrong = 0 if scheme == self.UNKNOWN else count * (1 - self._valid(case, scheme))
        digits = -count * math.log(10) if scheme == self.UNKNOWN else wrong * math.log(self.MISREAD / 9)
        return math.log(self.PRIOR) + digits + twins * math.log(self.MISREAD / 9 / count)

    def findings(self, case: Case) -> Iterator[Finding]:
        if scheme := case.reading.check_digit:
            why = "since no two serials differ in it alone" if scheme == self.UNKNOWN else f"by the {scheme} scheme"
            yield Finding("step", f"The last digit is a check digit, {why}.")

    def question(self, ours: Case, theirs: Case) -> str:
        return "Is the last digit a check digit?" * (ours.reading.check_digit != theirs.reading.check_digit)
