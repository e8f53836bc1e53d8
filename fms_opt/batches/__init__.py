"""Many flights from one CSV: read into jobs, planned by workers, kept in a journal."""
