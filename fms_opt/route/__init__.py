"""Routes: what the core found, in words and units for users."""
