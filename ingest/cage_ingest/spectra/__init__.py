"""Assign the peaks of a mass spectrum to the cages of a mixture."""
