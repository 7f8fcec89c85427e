"""From the forces of each load to design forces: combinations, envelopes, doubts and the trace."""
