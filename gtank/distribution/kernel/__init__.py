"""Sums, tails, moments and searches on trusted integers."""
