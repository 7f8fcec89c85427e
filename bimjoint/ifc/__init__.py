"""Reading members from IFC, and writing results back. The only package that imports ifcopenshell."""

from bimjoint.ifc.file.source import IfcModel, open_model
from bimjoint.ifc.reading.building import read_building
from bimjoint.ifc.writing.annotate import write_annotated
from bimjoint.ifc.writing.cut import write_cut

__all__ = ["IfcModel", "open_model", "read_building", "write_annotated", "write_cut"]
