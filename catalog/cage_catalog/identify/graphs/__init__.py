"""Read graphs of building blocks, and match them with the cages of a base."""
