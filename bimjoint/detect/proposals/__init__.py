"""Joints supplied by rule where an end meets its host with no cut."""
