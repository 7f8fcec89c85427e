"""Forces that another program found, and how they take the place of ours."""
