"""Predict every combination of some lists of blocks."""

DEFAULT_MAX_MIXTURES = 10_000
#: The seconds after which the search for a block's conformers is given up.
DEFAULT_TIMEOUT = 120
