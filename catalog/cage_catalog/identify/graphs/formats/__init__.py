"""Readers for the files that hold a structure."""
