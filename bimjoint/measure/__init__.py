"""Measuring members and how they meet, from their solids. It names no kind of joint."""
