"""Loads: the three files that are the only door into the core (docs/load-format.md)."""
