"""Plots of `gtank dist`, `gtank simulate` and `gtank approx`."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from gtank.distribution.description import Bin
from gtank.report.plots.canvas import BLUE, SKY, VERMILION, Scale, entitle, figure_at

# matplotlib's own wrapping would read a name with dollar signs as mathematics.
_TITLE_WIDTH = 70


def _bars(axes: Axes, bins: Sequence[Bin], heights: Sequence[float], label: str, xlabel: str) -> list[float]:
    """Draw a bar per bin, and return their middles."""
    scale = Scale(axes, xlabel, bins[0].low, bins[-1].high)
    lows, highs = np.array(scale.each(piece.low for piece in bins)), np.array(scale.each(piece.high for piece in bins))
    middles, single = (lows + highs) / 2, all(piece.low == piece.high for piece in bins)
    if single:
        width = max(np.diff(middles).min(), np.ptp(middles) / 150) if len(bins) > 1 else 1
    else:
        width = np.median(np.diff(middles))
    axes.bar(middles, heights, 0.88 * width, color=SKY, label=label)
    axes.set_ylabel("Probability" if single else "Probability per bar")
    return list(middles)


def plot_law(path: Path, title: str, bins: Sequence[Bin], normal: Sequence[float] | None) -> None:
    with figure_at(path) as figure:
        entitle(figure, textwrap.wrap(title, _TITLE_WIDTH, max_lines=4))
        axes = figure.subplots()
        middles = _bars(axes, bins, [piece.probability for piece in bins], "Exact", "Value of the order statistic")
        if normal:
            axes.plot(middles, normal, color=VERMILION, marker="o", markersize=3, label="Normal approximation")
            axes.legend()


def plot_simulation(path: Path, title: str, panels: Sequence[tuple[int, Sequence[Bin], Sequence[float]]]) -> None:
    """A panel per rank, with its exact bins and the share of draws in each."""
    with figure_at(path, 1.4 + 1.7 * len(panels)) as figure:
        entitle(figure, textwrap.wrap(title, _TITLE_WIDTH, max_lines=4))
        for axes, (k, bins, shares) in zip(figure.subplots(len(panels), squeeze=False)[:, 0], panels, strict=True):
            middles = _bars(axes, bins, shares, "Simulated", f"Value at rank {k:,}")
            axes.plot(middles, [piece.probability for piece in bins], "o", color=BLUE, markersize=3.5, label="Exact")
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)


def plot_errors(path: Path, errors: NDArray[np.float64]) -> None:
    N, finite = len(errors), errors[np.isfinite(errors)]
    with figure_at(path, 6.4) as figure:
        figure.suptitle(f"Error of the normal approximation for N = {N:,}")
        axes = figure.subplots()
        # The one exact case takes the best colour.
        shown: Any = np.maximum(errors[1:, 1:].T, finite.min() if len(finite) else 0)
        image = axes.imshow(shown, origin="lower", extent=(0.5, N - 0.5, 0.5, N - 0.5), interpolation="nearest")
        axes.set(xlabel="Sample size n", ylabel="Rank k")
        axes.locator_params(integer=True)
        figure.colorbar(image, label="Log root-mean-square error (lower is better)", shrink=0.85)
