"""Thin clients of the service, for host programs that bring their own Python."""
