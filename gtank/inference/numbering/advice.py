"""From faults to warnings. The checks say whether something is wrong, and the ranking says what to try."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from gtank.errors import listed
from gtank.inference.numbering import spelling
from gtank.inference.numbering.aspects.every import findings
from gtank.inference.numbering.checks import Fault
from gtank.inference.numbering.ranking import Ranked, Search
from gtank.inference.numbering.readings import Finding
from gtank.inference.numbering.rivals import short_runs_instead
from gtank.inference.numbering.spelling import Spelling, flags_of
from gtank.inference.records import AssumptionWarning
from gtank.inference.samples.sample import Sample
from gtank.inference.samples.scheme import Numbering
from gtank.inference.samples.series import Part, parts_of, point_estimate
from gtank.request import shell
from gtank.request.flags import FLAGS

_ORDER = ("step", "outlier", "batch", "start", "gap", "uneven")
# A flag keeps a warning if another reading is this much likelier, and moves the estimate by this many errors.
_OUTWEIGHED, _ERRORS = 30, 3
# Under this weight the best reading has rivals that are worth a look.
_CLEAR = 0.9
_NEARLY = 1 / 3
_MOST_WORDS = 24


def _described(code: str, cases: Sequence[tuple[Part, Fault]], series: int) -> tuple[str, float]:
    """The clearest case of a kind of fault, and its p-value."""
    ranked = sorted((case for case in cases if case[1].code == code), key=lambda case: case[1].p_value)
    names, fault = list(dict.fromkeys(part.quoted_name for part, _ in ranked)), ranked[0][1]
    lead = f"In series {names[0]}: " * (series > 1 or bool(ranked[0][0].name))
    if len(names) > 1:
        lead = f"In {len(names):,} of {series:,} series ({listed(names)}). The clearest is {names[0]}: "
    return lead + fault.text, fault.p_value


class Adviser:
    """Advice on samples that were cut into `parts` by the numbering `given`. `total` says that they add up."""

    def __init__(
        self, samples: Mapping[str, Sample], given: Numbering, parts: Sequence[Part], spelling: Spelling, total: bool
    ) -> None:
        self.samples, self.given, self.parts, self.spelling, self.total = samples, given, parts, spelling, total

    def warnings(self, faults: Sequence[tuple[Part, Fault]], doubt_flags: bool) -> list[AssumptionWarning]:
        """One warning for each thing that the best reading sees differently, all with the same advice."""
        given, fired = self.given, [code for code in _ORDER if any(fault.code == code for _, fault in faults)]
        if not all(sample.whole for sample in self.samples.values()):
            return [self._warning(code, "", faults, self._unknown_start()) for code in fired]
        declared = given._replace(start=1, step=1, block_size=None) != Numbering()
        if not (fired or (declared and doubt_flags)):
            return []
        search = Search(
            self.samples, given, self.spelling.fixed + ["block_size"] * bool(given.block_size), self.spelling.base
        )
        ranked = search.ranked()
        best, ours = self._plainest(ranked), next(entry for entry in ranked if entry.declared)
        if best is ours:
            advice = "No other numbering accounts for it, so the estimate stands, but trust its interval less."
            return [self._warning(code, "", faults, advice) for code in fired[:1]]
        if not (fired or self._outweighs(best, ours)):
            return []
        texts = dict(reversed(self._differences(best, search))) or {fired[0] if fired else "gap": ""}
        advice = self._advice(best, ranked)
        return [self._warning(code, texts[code], faults, advice) for code in _ORDER if code in texts]

    def _plainest(self, ranked: Sequence[Ranked]) -> Ranked:
        """The best reading, less any flag that it can nearly as well do without."""
        flags = flags_of(ranked[0].case, self.spelling).items()
        close = [entry for entry in ranked[1:] if entry.weight > _NEARLY * ranked[0].weight and not entry.declared]
        plainer = (e for e in close if all(flag in flags for flag in flags_of(e.case, self.spelling).items()))
        return ranked[0] if ranked[0].declared else next(plainer, ranked[0])

    def _warning(self, code: str, text: str, faults: Sequence[tuple[Part, Fault]], advice: str) -> AssumptionWarning:
        if any(fault.code == code for _, fault in faults):
            text, p_value = _described(code, faults, len(self.parts))
            return AssumptionWarning(code, f"{text} {advice}", p_value)
        return AssumptionWarning(code, f"{text} {advice}".strip(), None)

    def _outweighs(self, best: Ranked, ours: Ranked) -> bool:
        estimate = point_estimate(self.parts)
        variance = sum(statistic.variance for part in self.parts if (statistic := part.statistic))
        change = abs(point_estimate(best.parts) - estimate)
        return best.weight > _OUTWEIGHED * ours.weight and change**2 > _ERRORS**2 * variance and 50 * change > estimate

    def _differences(self, best: Ranked, search: Search) -> list[Finding]:
        theirs, ours = findings(best.case), findings(search.scores[search.first][1])
        if new := [finding for finding in theirs if finding.code and finding not in ours]:
            return new
        lost = [finding for finding in ours if finding.code and finding not in theirs]
        return [Finding(finding.code, "The serials speak against the flags given.") for finding in lost[:1]]

    def _gives(self, flags: Mapping[str, Any], estimate: Fraction) -> str:
        words = spelling.words(flags, self.spelling.base)
        scope = " in total" if self.total else " over all series"
        typed = shell.line(words) if len(words) <= _MOST_WORDS else "--auto"
        return f"{typed}, which gives about {round(estimate):,}{scope * (len(self.samples) > 1)}"

    def _unknown_start(self) -> str:
        parts = parts_of(self.samples, self.given._replace(start=None))
        return f"Try {self._gives({'start': 'unknown'}, point_estimate(parts))}."

    def _advice(self, best: Ranked, ranked: Sequence[Ranked]) -> str:
        flags, given, estimate = flags_of(best.case, self.spelling), self.given.flags(), point_estimate(best.parts)
        added = {name: value for name, value in flags.items() if given.get(name) != value}
        removed = listed([FLAGS[name].option for name in given if name not in flags])
        if not added:
            return f"Leave out {removed}, which gives about {round(estimate):,}."
        sentences = [f"Leave out {removed}."] * bool(removed) + [f"Try {self._gives(added, estimate)}."]
        if (twin := short_runs_instead(best, ranked)) and not twin.declared:
            count = round(point_estimate(twin.parts))
            sentences.insert(0, f"If you know each group to be a short run of its own, --split-gaps gives {count:,}.")
        elif best.weight < _CLEAR:
            sentences.append("Other readings are possible, and --auto allows for them.")
        return " ".join(sentences)


def by_part(
    faults: Sequence[tuple[Part, Fault]], warnings: Sequence[AssumptionWarning]
) -> dict[str, list[AssumptionWarning]]:
    """Each part's own faults: those of a kind that the whole is warned of, or else its first."""
    found: dict[str, list[AssumptionWarning]] = {}
    for part, fault in faults:
        if not fault.pooled:
            found.setdefault(part.name, []).append(AssumptionWarning(fault.code, fault.text, fault.p_value))
    codes = {warning.code for warning in warnings}
    return {name: [w for w in own if w.code in codes] or own[:1] for name, own in found.items()}
