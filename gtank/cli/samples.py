"""From what was read to the samples that are estimated, and an account of the difference."""

from collections.abc import Mapping, Sequence

from gtank.cli import inputs
from gtank.errors import DataError, UsageError
from gtank.inference.samples.sample import Sample, make_sample, order_statistics, trimmed
from gtank.inference.samples.scheme import Numbering
from gtank.reading.formats.memory import Typed
from gtank.reading.options import CodeOptions, TableOptions
from gtank.reading.serials import Reading, read_inputs
from gtank.report.estimate.data import Account


def read_summary(
    n: int | None, low: str | None, high: str | None, options: TableOptions, code: CodeOptions
) -> tuple[Reading, Sample]:
    """--n, --min and --max are the first and the last order statistic."""
    if n is None or high is None:
        raise UsageError("A summary needs --n, the number of different serials, and --max, the highest of them.")
    texts = [inputs.typed_serials(text, code, ",") for text in (low, high) if text is not None]
    if any(len(pieces) > 1 for pieces in texts):
        raise UsageError("--min and --max take one serial each.")
    reading = read_inputs([Typed([pieces[0] for pieces in texts])], options, code, in_order=True, n_given=True)
    if len(values := reading.serials) < len(texts):
        raise UsageError("--min and --max take one serial each.")
    if len(values) == 2 and (values[-1] - values[0] < n - 1 or (n == 1 and values[0] != values[-1])):
        raise DataError(f"{n:,} serials cannot run from {values[0]} to {values[-1]}. Correct --n, --min or --max.")
    return reading, order_statistics(zip([1, n][-len(values) :], values, strict=True), n)


def _from_table(reading: Reading, name: str, n: int | None, ranks: Sequence[int] | None) -> Sample:
    assert reading.ranks is not None
    stated = (reading.n or {}).get(name)
    if ranks is not None:
        raise UsageError("The table has its own column of ranks. Leave out --ranks.")
    if (size := stated if n is None else n) is None:
        raise UsageError(
            "The columns rank and value are order statistics, which need the size of the whole sample. "
            "Give it with --n or a column n, or choose another column with --column."
        )
    if stated not in (None, size):
        raise DataError(f"--n is {size:,}, but the column n says {stated:,}. Leave out --n, or correct one of them.")
    if size < 1:
        raise DataError(f"The sample size is {size}. Correct --n or the column n.")
    return order_statistics(zip(reading.ranks[name], reading.groups[name], strict=True), size)


def samples_of(reading: Reading, n: int | None, ranks: Sequence[int] | None) -> dict[str, Sample]:
    samples = {}
    for name, values in reading.groups.items():
        try:
            samples[name] = _from_table(reading, name, n, ranks) if reading.ranks else make_sample(values, n, ranks)
        except DataError as error:
            raise error.within(name) from None
    return samples


def account_of(
    reading: Reading,
    samples: Mapping[str, Sample],
    numbering: Numbering,
    code: CodeOptions,
    picked: bool,
    summary: bool,
) -> Account:
    """`picked` says that --ranks chose from a whole sample, all of which counts as used."""
    kept = [trimmed(sample, numbering) for sample in samples.values()]
    distinct, used = (
        sum(s.n if picked or summary else len(s.values) for s in group) for group in (samples.values(), kept)
    )
    return Account(
        sources=[] if summary else reading.sources,
        column=reading.column,
        prefixes=reading.prefixes,
        suffix=reading.suffix,
        used=used,
        blank=reading.blank,
        repeated=0 if summary else sum(map(len, reading.groups.values())) - distinct,
        skipped=reading.skipped,
        dropped=distinct - used,
        base=code.base,
        check_digit=code.check_digit,
    )
