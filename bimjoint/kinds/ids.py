"""`python -m bimjoint.kinds.ids` writes the registry's kinds into rules/bimjoint.ids."""

import re

from bimjoint.calc.rules_dir import RULES_DIR
from bimjoint.kinds import KINDS

IDS_FILE = RULES_DIR / "bimjoint.ids"
_LIST = re.compile(r"(>Kind</simpleValue>.*?<xs:restriction[^>]*>\n)(?:( *)<xs:enumeration [^>]*>\n)+", re.DOTALL)


def with_every_kind(ids: str) -> str:
    def listed(found: re.Match[str]) -> str:
        return found[1] + "".join(f'{found[2]}<xs:enumeration value="{name}"/>\n' for name in KINDS)

    return _LIST.sub(listed, ids)


if __name__ == "__main__":
    IDS_FILE.write_text(with_every_kind(IDS_FILE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
