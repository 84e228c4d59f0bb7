"""What the user asks for: the flags, their checks, their conflicts, and how they are written."""
