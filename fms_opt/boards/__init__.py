"""Building the C core for other processors, and running it there."""
