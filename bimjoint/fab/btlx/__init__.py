"""BTLx: machining features as the processings that timber CNC machines read."""
