"""Records as rich tables, JSON, CSV and plots. Nothing here computes a result."""
