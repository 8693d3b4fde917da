"""Read precursors as chemists write them, and decide which of their groups react."""
