"""From an open model to a building: members, materials, surroundings and analysis results."""
