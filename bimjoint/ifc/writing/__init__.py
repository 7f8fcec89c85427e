"""Copies of the model with results or cuts added."""
