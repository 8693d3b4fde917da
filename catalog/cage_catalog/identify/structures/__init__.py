"""Name the cage in a file of atoms: find it, cut it into blocks, and read off its map."""
