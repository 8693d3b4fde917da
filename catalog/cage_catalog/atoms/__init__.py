"""Atoms in space: their files, bonds, symmetry, pores and ions. Nothing here knows a reaction."""
