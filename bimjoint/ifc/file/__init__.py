"""The file as it is written: opening it, its syntax, units and relationships."""
