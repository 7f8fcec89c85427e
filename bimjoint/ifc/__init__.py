"""Reading members from IFC, and writing results back. The only package that imports ifcopenshell."""

from bimjoint.ifc.annotate import write_annotated
from bimjoint.ifc.building import read_building
from bimjoint.ifc.cut import write_cut
from bimjoint.ifc.source import IfcModel, open_model

__all__ = ["IfcModel", "open_model", "read_building", "write_annotated", "write_cut"]
