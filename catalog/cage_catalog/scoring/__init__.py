"""Rank the cages of a mixture, as a pure function of what was measured in their fits."""
