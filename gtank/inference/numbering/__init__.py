"""Finding the numbering: the checks, the possible readings, their ranking, and the advice from it."""
