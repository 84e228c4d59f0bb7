"""Long loops say how far they are. Nobody listens unless the command line asks to."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

# Called with a task's label and the share of it that is done, or None where that is unknown.
listener: ContextVar[Callable[[str, float | None], None] | None] = ContextVar("listener", default=None)


def advance(label: str, done: float | None) -> None:
    """Tell the listener, if there is one, how far a task is."""
    if listen := listener.get():
        listen(label, done)


def track(items: Iterable[T], label: str, total: int) -> Iterator[T]:
    """Yield `total` items, and report the share that is done."""
    for index, item in enumerate(items):
        advance(label, index / total)
        yield item
