"""Read the atoms that a structure file lists."""
