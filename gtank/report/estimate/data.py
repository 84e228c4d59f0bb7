"""The JSON record and the CSV tables of `gtank estimate`. Their keys are a public contract."""

from typing import Any, NamedTuple

from gtank.inference.records import Estimate, Groups, Interval, Posterior, ProfileRow, TooFew, Total
from gtank.report import exports

_SIZE = ("n", "k", "statistic")
_POINT = ("estimate", "estimate_exact", "variance", "variance_unbiased", "standard_error", "minimum")
_ENDS = ("first_serial", "first_serial_exact", "last_serial", "last_serial_exact")


class Account(NamedTuple):
    """What was read, and what became of it."""

    sources: list[str]
    column: str | None
    prefixes: list[str]
    suffix: str
    used: int
    blank: int
    repeated: int
    skipped: int
    dropped: int
    base: int
    check_digit: str | None


def _fields(result: object, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: str(getattr(result, name)) if name.endswith("_exact") else getattr(result, name) for name in names}


def _interval(interval: Interval, total: bool) -> dict[str, Any]:
    return {key: value for key, value in interval._asdict().items() if total or key != "approximate"}


def _posterior(posterior: Posterior) -> dict[str, Any]:
    summary = _fields(posterior, ("mean", "sd", "median", "mode"))
    return summary | {"interval": posterior.interval._asdict(), "exceeds": posterior.exceeds}


def _warnings(result: Estimate | TooFew | Groups) -> dict[str, Any]:
    return {"warnings": [warning._asdict() for warning in result.warnings]}


def _one(result: Estimate, ends: bool) -> dict[str, Any]:
    return (
        _fields(result, (*_SIZE, *_POINT, "mle", *(_ENDS if ends else ())))
        | {"interval": _interval(result.interval, False), "likelihood_interval": result.likelihood_interval._asdict()}
        | ({"posterior": _posterior(result.posterior)} if result.posterior else {})
        | {"profile": [row._asdict() for row in result.profile]}
        | _warnings(result)
    )


def renumbered(result: Estimate) -> bool:
    return (result.start, result.step) != (1, 1)


def _groups(result: Groups) -> list[dict[str, Any]]:
    """A record per series, all with the same keys."""
    estimates = [group for group in result.groups if isinstance(group, Estimate)]
    ends = any(map(renumbered, estimates))
    empty = dict.fromkeys(_one(estimates[0], ends))
    return [
        {"name": group.name}
        | (
            _one(group, ends)
            if isinstance(group, Estimate)
            else empty | {"n": group.n, "minimum": group.n, "profile": []} | _warnings(group)
        )
        for group in result.groups
    ]


def record(result: Estimate | Groups, account: Account) -> dict[str, Any]:
    read = _fields(account, ("column", "used", "blank", "repeated", "skipped"))
    read |= {key: value for key, value in _fields(account, ("dropped", "prefixes", "suffix")).items() if value}
    if isinstance(result, Estimate):
        return _one(result, renumbered(result)) | {"input": read}
    total = {}
    if isinstance(result, Total):
        total = _fields(result, ("n", *_POINT)) | {"interval": _interval(result.interval, True)}
    return total | {"groups": _groups(result)} | _warnings(result) | {"input": read}


def write_summary(result: Estimate | Groups) -> None:
    rows = [_one(result, renumbered(result))] if isinstance(result, Estimate) else _groups(result)
    for row in rows:
        del row["profile"]
        row["warnings"] = " ".join(warning["code"] for warning in row["warnings"])
    exports.write_records(rows)


def write_profile(result: Estimate | Groups) -> None:
    if isinstance(result, Estimate):
        exports.write_csv(ProfileRow._fields, result.profile)
        return
    rows = ((group.name, *row) for group in result.groups if isinstance(group, Estimate) for row in group.profile)
    exports.write_csv(("name", *ProfileRow._fields), rows)
