"""Spreadsheets, read as they look. Only filled cells are held, and only those of one sheet."""
