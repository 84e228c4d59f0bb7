"""Probabilities of X(k) at many consecutive values at once."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gtank.distribution.kernel import scalar

# The recurrence restarts from the kernel this often, so that rounding errors cannot pile up.
_ANCHOR_EVERY = 128
# A run pays when at least one of this many of its values is asked for.
_SPARSEST = 50


def log_pmf_run(first: int, last: int, k: int, n: int, N: int) -> NDArray[np.float64]:
    """The log-pmf at `first..last`, which must lie in the support."""
    count = last - first + 1
    offsets = np.arange(count - 1, dtype=np.float64)
    steps = np.zeros(-(-count // _ANCHOR_EVERY) * _ANCHOR_EVERY)
    steps[1:count] = np.log(
        (float(first) + offsets)
        / (float(first - k + 1) + offsets)
        * (float(N - n + k - first) - offsets)
        / (float(N - first) - offsets)
    )
    blocks = steps.reshape(-1, _ANCHOR_EVERY)
    blocks[:, 0] = 0
    anchors = np.array([scalar.log_pmf(x, k, n, N) for x in range(first, last + 1, _ANCHOR_EVERY)])
    return np.ravel(np.cumsum(blocks, axis=1) + anchors[:, None])[:count]


def pmf_run(first: int, last: int, k: int, n: int, N: int) -> NDArray[np.float64]:
    return np.exp(log_pmf_run(first, last, k, n, N))


def cdf_run(first: int, last: int, k: int, n: int, N: int) -> NDArray[np.float64]:
    return np.minimum(scalar.cdf(first - 1, k, n, N) + _running_sum(pmf_run(first, last, k, n, N)), 1.0)


def sf_run(first: int, last: int, k: int, n: int, N: int) -> NDArray[np.float64]:
    # X(k) > x exactly when the k-th smallest, counted from the top, is at most N − x.
    top = min(last, N - n + k - 1)
    inside = cdf_run(N - top, N - first, n - k + 1, n, N)[::-1] if top >= first else np.empty(0)
    return np.concatenate([inside, np.zeros(last - top)])


def _running_sum(terms: NDArray[np.float64]) -> NDArray[np.float64]:
    """A cumulative sum in two levels: a plain one drifts by 1e-10 over millions of equal terms."""
    blocks = np.cumsum(np.pad(terms, (0, -len(terms) % 1024)).reshape(-1, 1024), axis=1)
    blocks[1:] += np.cumsum(blocks[:-1, -1])[:, None]
    return np.ravel(blocks)[: len(terms)]


def _tail_run(side: int, *run: int) -> NDArray[np.float64]:
    """The cdf or the survival function, from whichever is smaller, so that values near 1 round as single ones do."""
    tails = cdf_run(*run), sf_run(*run)
    return np.where(tails[side] <= 0.5, tails[side], 1 - tails[1 - side])


_RUNS: dict[object, Callable[..., NDArray[np.float64]]] = {
    scalar.log_pmf: log_pmf_run,
    scalar.pmf: pmf_run,
    scalar.cdf: partial(_tail_run, 0),
    scalar.sf: partial(_tail_run, 1),
}


def on_dense_array(f: Callable[..., float], values: Any, k: int, n: int, N: int) -> NDArray[np.float64] | None:
    """The scalar function `f` on an array of integers that lie close together, or None for anything else."""
    x = np.asarray(values)
    if f not in _RUNS or x.dtype.kind != "i" or np.ma.is_masked(values):
        return None
    first, last = max(k, int(x.min())), min(N - n + k, int(x.max()))
    if not 0 <= last - first <= _SPARSEST * x.size:
        return None
    table = np.concatenate([[f(first - 1, k, n, N)], _RUNS[f](first, last, k, n, N), [f(last + 1, k, n, N)]])
    return np.take(table, np.maximum(x.astype(np.int64), first - 1) - (first - 1), mode="clip")
