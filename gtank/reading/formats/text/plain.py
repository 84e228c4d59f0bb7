"""Delimited, aligned and framed text, and plain lists."""

from gtank.reading.formats.content import Content, Opening
from gtank.reading.formats.text import layout, lists, printouts
from gtank.reading.formats.text.decoding import text_blocks
from gtank.reading.formats.text.delimited import NO_DELIMITER, Delimited
from gtank.reading.formats.text.lines import Lines, is_content
from gtank.reading.ledger import Source
from gtank.reading.table import HEAD_ROWS, Table, headed, one_column


def _undressed(lines: Lines, source: Source, opening: Opening) -> Lines:
    """The lines without what a program or a list has put around the table."""
    request, head = opening.request, lines.peek(HEAD_ROWS)
    if request.header is not False and (header := printouts.commented_header(head, opening.names)):
        lines.replace(header)
    elif request.thousands != " " and (tidy := printouts.tidier(head, opening.names, source)):
        opening.ledger.notice(f"Read {source.name} without its frame, row labels or list marks.")
        return Lines(ready=printouts.tidied(lines, tidy, source, opening.ledger))
    return lines


def read(content: Content, opening: Opening) -> Table:
    request, names, ledger = opening.request, opening.names, opening.ledger
    source, lines = Source(content.name), Lines(text_blocks(content.chunks, request.encoding, content.name, ledger))
    if request.sheet is not None:
        ledger.notice(f"{content.name} is no workbook, so --sheet does not apply to it.")
    if (first := lines.peek(1)) and (declared := layout.declared_delimiter(first[0][1])):
        lines.continuation()
        request = request.but(delimiter=request.delimiter or declared)
    lines = _undressed(lines, source, opening)
    head = lines.peek(HEAD_ROWS)
    if not (filled := [line for line in head if is_content(line[1])]):
        return one_column(source, layout.split_rows(lines, Delimited(NO_DELIMITER), source, ledger))
    may_be_list = opening.lists_allowed and not request.delimiter
    if request.as_list or (may_be_list and lists.is_list(filled, request, source, opening.decimals)):
        return one_column(source, lists.list_rows(layout.content_lines(lines, source, ledger), request, source, ledger))
    split = layout.detect_splitter(head, request, names)
    rows = layout.split_rows(lines, split, source, ledger)
    table = headed(source, layout.trial_rows(head, split), rows, names, ledger)
    if not isinstance(split, Delimited):
        return table
    by_position = not split.framed and (table.names is None or table.names[-1])
    return table._replace(lines=lines if by_position else None, delimiter=split.delimiter)
