"""The HTTP service behind `bimjoint serve`."""
