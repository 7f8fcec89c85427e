"""The shared calculators: numbers in, checks out."""
