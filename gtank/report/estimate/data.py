"""The CSV tables of `gtank estimate`. Their columns are a public contract."""

from gtank.inference.records import Estimate, Groups, ProfileRow
from gtank.report import exports

# These come last, so that they never move another column.
_OPTIONAL = ("interval.approximate", "sightings", "stated")


def write_csv(result: Estimate | Groups, table: str) -> None:
    {"summary": _summary, "profile": _profile}[table](result)


def _summary(result: Estimate | Groups) -> None:
    """A row for each series. A warning that belongs to no one series stands in every row."""
    record = result.to_dict()
    rows = record.get("groups", [record])
    of_series = {warning["code"] for row in rows for warning in row["warnings"]}
    of_all = [warning.code for warning in result.warnings if warning.code not in of_series]
    for row in rows:
        del row["profile"]
        row.pop("input", None)
        row["warnings"] = " ".join([*(warning["code"] for warning in row["warnings"]), *of_all])
    exports.write_records(rows, _OPTIONAL)


def _profile(result: Estimate | Groups) -> None:
    if isinstance(result, Estimate):
        exports.write_csv(ProfileRow._fields, result.profile)
        return
    rows = ((group.name, *row) for group in result.groups if isinstance(group, Estimate) for row in group.profile)
    exports.write_csv(("name", *ProfileRow._fields), rows)
