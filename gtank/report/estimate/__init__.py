"""The output of `gtank estimate`."""
