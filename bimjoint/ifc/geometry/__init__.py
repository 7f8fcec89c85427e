"""From an element's representation to its solids, and from solids to bars."""
