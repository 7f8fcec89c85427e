"""Joints whose faces only push: rafter seats, steps, and butts and ridges."""
