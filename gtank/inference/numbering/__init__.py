"""How the units were numbered: the cuts, the checks and the advice."""
