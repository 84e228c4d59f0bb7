"""What --auto reads: the input, held so that it is read once, and the ways to split its codes."""
