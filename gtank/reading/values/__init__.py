"""Stage 5: what one cell says."""
