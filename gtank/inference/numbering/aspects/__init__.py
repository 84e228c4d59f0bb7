"""The questions that make up a numbering. Each has its prior and its reason."""
