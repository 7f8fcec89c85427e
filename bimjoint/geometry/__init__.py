"""Frames, meshes, solids and searches in space. It knows nothing of timber. Lengths are in mm."""
