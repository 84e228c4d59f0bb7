"""What a prior adds."""
