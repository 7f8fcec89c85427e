"""Frame corners by the component method."""
