"""A member between its joints: its strength, stability and deflection."""
