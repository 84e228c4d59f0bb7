"""Which format a source is in. A format is a module whose `read(content, request)` gives a table."""

import io
import os
import re
from importlib import import_module
from typing import Any

from gtank.reading.formats import memory
from gtank.reading.formats.containers import name_of, peeked, read_bytes
from gtank.reading.formats.content import Content, Request
from gtank.reading.table import Table

# How each format begins. The first that matches is taken, and only its module is imported.
_FORMATS = {
    "workbook": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "text.plain": rb"",
}


def open_table(given: Any, request: Request) -> Table:
    """A path, a stream or data in memory, as a table."""
    if not (isinstance(given, str | os.PathLike) or callable(getattr(given, "read", None))):
        return memory.read(given, request)
    if isinstance(given, io.TextIOBase):
        request = request._replace(options=request.options._replace(encoding=None))
    content = Content(name_of(given), *peeked(read_bytes(given)))
    name = next(name for name, opening in _FORMATS.items() if re.match(opening, content.start))
    table: Table = import_module(f"gtank.reading.formats.{name}").read(content, request)
    return table
