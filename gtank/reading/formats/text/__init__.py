"""Stages 2 and 3 for text: bytes to lines, and lines to rows."""
