"""The page of a screen: its grid, its plot, its candidates and their downloads."""
