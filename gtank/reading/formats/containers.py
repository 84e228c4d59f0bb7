"""Stage 1: the bytes of a file or a pipe, unpacked if they are gzip. Nothing here seeks."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from itertools import chain
from typing import IO, Any, TypeAlias

from gtank.errors import DataError
from gtank.progress import advance

Input: TypeAlias = "str | os.PathLike[str] | IO[Any]"

MAX_UNPACKED_BYTES = 2**32
# The first chunk is what the layout is detected from. The others suit the processor's cache.
_FIRST_CHUNK, _CHUNK = 2**16, 2**19
_GZIP = b"\x1f\x8b"


def name_of(source: Input) -> str:
    if isinstance(source, str | os.PathLike):
        return os.fspath(source)
    return str(getattr(source, "name", "the input")).strip("<>")


def peeked(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The first chunk, and all of them again."""
    first = next(chunks, b"")
    return first, chain([first], chunks)


def read_bytes(source: Input) -> Iterator[bytes]:
    """The content of a path or a stream, in chunks."""
    first, chunks = peeked(_raw(source))
    return _unpacked(chunks, name_of(source)) if first.startswith(_GZIP) else chunks


def _raw(source: Input) -> Iterator[bytes]:
    name = name_of(source)
    try:
        with open(source, "rb") if isinstance(source, str | os.PathLike) else nullcontext(source) as stream:
            size, done = _size(stream), 0
            while chunk := stream.read(wanted := _CHUNK if done else _FIRST_CHUNK):
                done += len(chunk)
                advance("Reading", done / size if size else None)
                yield chunk.encode("utf-8", "surrogateescape") if isinstance(chunk, str) else chunk
                if len(chunk) < wanted and stream.isatty():
                    break  # a terminal would wait for a second Ctrl-D
    except UnicodeError:
        raise DataError(f"{name} is open in the wrong encoding. Pass its path, or open it with mode 'rb'.") from None
    except FileNotFoundError:
        raise DataError(f"There is no file {name}. Check its spelling and folder.") from None
    except OSError as error:
        raise DataError(f"Cannot read {name}: {error.strerror or error}. Name a file that you may read.") from None


def _size(stream: IO[Any]) -> int:
    try:
        status = os.fstat(stream.fileno())
    except (OSError, AttributeError):
        return 0
    return status.st_size if stat.S_ISREG(status.st_mode) else 0


def _unpacked(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Every member of a gzip stream."""
    import zlib

    member, total = zlib.decompressobj(31), 0
    try:
        for packed in chunks:
            while packed or not member.eof:
                if member.eof:
                    if not (packed := packed.lstrip(b"\0")):
                        break
                    member = zlib.decompressobj(31)
                data = member.decompress(packed, _CHUNK if total else _FIRST_CHUNK)
                packed = member.unused_data if member.eof else member.unconsumed_tail
                if (total := total + len(data)) > MAX_UNPACKED_BYTES:
                    raise DataError(
                        f"{name} unpacks to more than 4 GiB. Pipe it through gunzip, or give --n and --max."
                    )
                if data:
                    yield data
                elif not packed:
                    break
    except zlib.error:
        raise DataError(f"{name} is a damaged gzip file. Download or export it again.") from None
    if not member.eof:
        raise DataError(f"{name} is a truncated gzip file: it ends too soon. Download or export it again.")
