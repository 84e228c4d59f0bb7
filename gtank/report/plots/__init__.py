"""Plots, with matplotlib. Only `target` can be imported without it."""
