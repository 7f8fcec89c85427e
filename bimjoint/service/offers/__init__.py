"""What the page offers to change: the forms that settle a question, and those of one joint, support or member."""

from bimjoint.service.offers.offering import Offering, material_offers
from bimjoint.service.offers.records import Offers, PlaceOffers

__all__ = ["Offering", "Offers", "PlaceOffers", "material_offers"]
