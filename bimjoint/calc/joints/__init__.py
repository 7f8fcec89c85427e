"""The calculators of the carpentry joints, and the checks that they share."""
