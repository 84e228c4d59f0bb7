"""The file that a plot goes to."""

import os
import stat
from importlib.util import find_spec
from pathlib import Path

from gtank.errors import DataError, UsageError

_FORMATS = (".png", ".svg", ".pdf")


def checked_target(name: str) -> Path:
    """Refuse, before any work is done, a plot that could not be made."""
    path = Path(name)
    if path.suffix.lower() not in _FORMATS:
        raise UsageError(f"--plot {name} must end in .png, .svg or .pdf.")
    if os.path.isdir(path) or not os.path.isdir(path.parent):
        raise UsageError(f"--plot {name} is not a file in a folder that exists. Create the folder, or choose another.")
    if find_spec("matplotlib") is None:
        raise UsageError(
            "--plot needs matplotlib, which is gtank's extra 'plot'. "
            'Run pip install ".[plot]" in a clone of gtank, or pip install matplotlib.'
        )
    return path


def replace(path: Path, content: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves an existing file as it was."""
    real = Path(os.path.realpath(path))
    draft = real.with_name(f".gtank-{os.getpid()}.tmp")
    try:
        try:
            # The new file is never open to more people than the old one was.
            mode = stat.S_IMODE(real.stat().st_mode) if real.exists() else None
            with open(
                draft, "wb", opener=lambda name, flags: os.open(name, flags | os.O_EXCL, 0o600 if mode else 0o666)
            ) as file:
                file.write(content)
            if mode is not None:
                draft.chmod(mode)
            draft.replace(real)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise DataError(f"Cannot write {path}: {error.strerror}. Choose another place with --plot.") from None
