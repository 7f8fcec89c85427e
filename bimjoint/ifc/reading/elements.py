"""What an element that is not a member is: its class, substance and density, and what its properties say."""

from typing import Any

from bimjoint.geometry.space import Mesh
from bimjoint.ifc.file.attributes import is_any, text
from bimjoint.ifc.file.materials import Material, MaterialLayer
from bimjoint.ifc.file.relations import Relations
from bimjoint.ifc.file.words import substance_of, substances_in, usual_density
from bimjoint.ifc.reading.timber import Recogniser
from bimjoint.model.building import Element, Substance

PIECES = ("IfcBuildingElementPart", "IfcPlate", "IfcCovering", "IfcBuildingElementProxy")
"""Classes that say nothing of what an element does. In a wall, a slab or the like, they take its class."""
STAIRS = ("IfcStair", "IfcStairFlight", "IfcRamp", "IfcRampFlight")
SURFACES = ("IfcWall", "IfcCurtainWall", "IfcSlab", "IfcRoof")
_WHOLES = (*SURFACES, *STAIRS, "IfcFooting", "IfcPile", "IfcChimney", "IfcBeam", "IfcColumn")
# After EN 1991-1-1, annex A; masonry and timber are the upper end of the common ones.
_DENSITIES_KG_M3: dict[Substance, float] = {"concrete": 2500, "masonry": 2000, "steel": 7850, "timber": 500}
_THICKEST_SHEET_MM = 25.0


def whole_of(entity: Any, relations: Relations) -> Any:
    """The wall, slab, roof or the like whose class the element takes, or None."""
    if not is_any(entity, PIECES) and not entity.is_a("IfcMember"):
        return None
    whole = next((whole for whole in relations.wholes_of(entity) if is_any(whole, _WHOLES)), None)
    # A mullion is a piece of its curtain wall; a stud or a rafter is a bar in its own right.
    return whole if whole is not None and (is_any(entity, PIECES) or whole.is_a("IfcCurtainWall")) else None


class Describer:
    def __init__(self, relations: Relations, recogniser: Recogniser) -> None:
        self._relations, self._recogniser = relations, recogniser

    def plain(self, entity: Any, substance: Substance, mesh: Mesh) -> Element:
        relations, key = self._relations, entity.id()
        material = " / ".join(material.name for material in relations.materials(key))
        guid, name = text(entity.get_argument(0)), text(entity.get_argument(2))
        kind = relations.predefined_type(entity)
        typed = relations.types.get(key)
        type_name = text(typed and typed.get_argument(2)) or text(entity.get_argument(4))
        return Element(guid, name, entity.is_a(), mesh, material, substance, relations.storey(key), kind, type_name)

    def structural(self, entity: Any, substance: Substance, mesh: Mesh) -> Element:
        relations, whole = self._relations, whole_of(entity, self._relations)
        element, layers = self.plain(entity, substance, mesh), relations.layers(entity.id())
        if whole is not None:
            element.ifc_class, element.predefined_type = whole.is_a(), relations.predefined_type(whole)
            element.name = element.name or text(whole.get_argument(2))
            if not relations.has_material(entity.id()) and substance_of(text(entity.get_argument(2))) == "other":
                element.material, element.substance, layers = "", "other", (MaterialLayer(Material(element.name)),)
            elif not layers and substance == "unknown":
                layers = relations.layers(whole.id())
                element.material = " / ".join(material.name for material in relations.materials(whole.id()))
                element.substance = self._recogniser.verdict(whole, may_be_bar=False).substance
        acts_as = entity if whole is None else whole
        if acts_as.is_a("IfcSlab") and any(one.is_a("IfcRoof") for one in relations.wholes_of(acts_as)):
            element.predefined_type = "ROOF"
        element.density_kg_m3 = self._density(layers, is_any(acts_as, SURFACES + STAIRS))
        is_skin = entity.is_a("IfcCovering") or acts_as.is_a("IfcCurtainWall")
        element.substance = "other" if is_skin else self._substance(element, acts_as, layers)
        element.load_bearing = relations.flag(entity, "LoadBearing")
        if whole is not None and element.substance == "other" and element.load_bearing:
            # The lining of a load-bearing wall bears nothing.
            element.load_bearing = relations.flag(entity, "LoadBearing", inherited=False) or False
        element.external = relations.flag(entity, "IsExternal")
        return element

    def _substance(self, element: Element, acts_as: Any, layers: tuple[MaterialLayer, ...]) -> Substance:
        substance = element.substance
        if substance == "unknown" and not layers:
            in_ground = acts_as.is_a("IfcFooting") or element.predefined_type == "BASESLAB"
            return "concrete" if in_ground else substance
        if substance == "steel" and len(layers) > 1 and is_any(acts_as, SURFACES):
            return "other"  # the studs of a partition, or the skins of a panel
        if substance in ("concrete", "masonry") and element.density_kg_m3 is not None:
            # A timber wall with a brick skin, or a timber floor with a topping. The density keeps their weight.
            depth = dict.fromkeys((substance, "timber"), 0.0)
            for layer in layers:
                if (its := self._recogniser.of_material(layer.material).substance) in depth:
                    depth[its] += layer.thickness_mm or 0.0
            return "timber" if depth["timber"] > depth[substance] else substance
        return substance

    def _density(self, layers: tuple[MaterialLayer, ...], is_surface: bool) -> float | None:
        shares = [1.0] if len(layers) == 1 else [_share(layer) for layer in layers]
        mass = total = 0.0
        for layer, share in zip(layers, shares, strict=True):
            if share == 0:
                continue
            density = self._layer_density(layer, is_surface)
            if share is None or density is None:
                return None
            mass, total = mass + share * density, total + share
        return mass / total if mass else None

    def _layer_density(self, layer: MaterialLayer, is_surface: bool) -> float | None:
        material = layer.material
        substance = self._recogniser.of_material(material).substance
        if substance == "steel" and is_surface and not 0 < (layer.thickness_mm or 0) <= _THICKEST_SHEET_MM:
            return None  # studs or a profiled deck: mostly air
        if material.density_kg_m3 is not None:
            return material.density_kg_m3
        if (usual := usual_density(material.name)) is not None:
            return usual
        # A brick veneer holds nothing up, and still weighs what brick does.
        skin = substances_in(material.name) & {"concrete", "masonry"} if substance == "other" else ()
        return _DENSITIES_KG_M3.get(min(skin, default=substance))


def _share(layer: MaterialLayer) -> float | None:
    return layer.fraction if layer.thickness_mm is None else layer.thickness_mm
