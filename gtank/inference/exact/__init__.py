"""The paper's estimator, with its intervals and its likelihood."""
