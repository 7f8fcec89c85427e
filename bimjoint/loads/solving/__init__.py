"""From a loaded structure to forces: the frame analysis, and a takedown with simple spans."""
