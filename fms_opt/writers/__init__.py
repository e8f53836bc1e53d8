"""Routes as the files of simulators, avionics and maps: one module a format."""
