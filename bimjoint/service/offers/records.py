"""Offers, as the page gets them."""

from typing import Any

from pydantic import BaseModel

from bimjoint.project.forms import FormEntry


class Scope(BaseModel):
    """What a new table may apply to."""

    label: str
    select: dict[str, Any]
    joints: list[str] = []
    members: list[str] = []
    """GlobalIds, for the view to show."""
    values: dict[str, str] = {}
    index: int | None = None
    """Of the table to change, where the file's last one selects just these."""


class Offer(BaseModel):
    title: str
    table: str
    keys: list[str]
    """Those to show first."""
    values: dict[str, str] = {}
    note: str = ""
    scopes: list[Scope] = []
    first_scope: bool = False
    """The first may be taken for granted. Otherwise the user must choose."""
    needs: dict[str, dict[str, list[str]]] = {}
    """By a key and its value, the further keys that it calls for."""


class Asked(BaseModel):
    code: str
    text: str
    fix: str
    stake: str
    offers: list[Offer]


class Offers(BaseModel):
    units: str = "si"
    loads: dict[str, str] = {}
    """The whole load of each case, so that an answer which loses some is seen to."""
    questions: list[Asked] = []
    materials: list[FormEntry]


class PlaceOffers(BaseModel):
    label: str
    offers: list[Offer]
    trial: list[FormEntry] = []
    """The sizes that may be tried otherwise, each with its present value as the default."""
