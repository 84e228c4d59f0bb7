"""Sources that hold their columns apart, with types: Parquet, SQLite, data frames and the frames of engines."""
