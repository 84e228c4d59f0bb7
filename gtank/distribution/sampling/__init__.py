"""Random order statistics."""
