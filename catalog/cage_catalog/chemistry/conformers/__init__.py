"""Find the shapes that a block can take once it has reacted."""
