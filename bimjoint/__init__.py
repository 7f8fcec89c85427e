"""Find, check and machine the timber joints of an IFC building model."""

__version__ = "0.1.0"
