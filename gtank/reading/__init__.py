"""From files to serials: bytes, text, rows, a column, cells. docs/input.md states the rule of each stage."""
