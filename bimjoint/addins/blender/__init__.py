"""The Blender extension. It runs inside Blender, from the zip that `python -m bimjoint.addins` builds."""

import bpy

from . import operators, panels, properties, session

_CLASSES = (
    properties.Preferences,
    properties.Inputs,
    operators.CheckModel,
    operators.Cancel,
    operators.NextJoint,
    operators.OpenReport,
    operators.Clear,
    panels.CheckPanel,
    panels.SummaryPanel,
    panels.JointPanel,
    panels.AssumptionsPanel,
)
_HANDLERS = (
    (bpy.app.handlers.load_pre, session.forget),
    (bpy.app.handlers.undo_pre, session.draw_afresh),
    (bpy.app.handlers.redo_pre, session.draw_afresh),
)


def register() -> None:
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    bpy.types.Scene.bimjoint = bpy.props.PointerProperty(type=properties.Inputs)
    for handlers, handler in _HANDLERS:
        handlers.append(handler)


def unregister() -> None:
    session.forget()
    for handlers, handler in _HANDLERS:
        handlers.remove(handler)
    del bpy.types.Scene.bimjoint
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
