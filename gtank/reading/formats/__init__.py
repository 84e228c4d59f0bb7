"""Stages 1 to 3: any source as a table of text."""
