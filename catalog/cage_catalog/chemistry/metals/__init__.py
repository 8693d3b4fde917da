"""The geometry round a metal: its sites, its free ports and the forms of a bare ion."""
