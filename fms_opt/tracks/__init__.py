"""Flown and planned tracks: `reading` opens a file, and `cruise` finds the cruise in it."""
