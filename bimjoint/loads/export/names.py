"""The names that members go by in other programs."""

import re
from collections import Counter

from bimjoint.model.building import Member
from bimjoint.text import one_line, xml_text


def bar_names(members: list[Member]) -> list[str]:
    """Unique, whatever the order of the members. SAF separates names with semicolons."""
    plain = [" ".join(re.sub("[;=]", " ", xml_text(one_line(member.name))).split()) for member in members]
    count = Counter(name.casefold() for name in plain)
    return [
        name if name and count[name.casefold()] == 1 else f"{name} {member.key}".strip()
        for name, member in zip(plain, members, strict=True)
    ]
