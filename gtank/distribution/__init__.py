"""The distribution of order statistics under sampling without replacement."""
