"""How a service is set up."""

import ipaddress
from dataclasses import dataclass, field
from pathlib import Path

from bimjoint.errors import InputError

MEGABYTE = 2**20


@dataclass(frozen=True)
class Settings:
    data: Path
    host: str = "127.0.0.1"
    token: str | None = field(default=None, repr=False)
    workers: int = 2
    max_queue: int = 100
    max_upload_mb: int = 500
    max_seconds: float = 1800
    max_memory_mb: int = 4096
    keep_days: float = 7

    def __post_init__(self) -> None:
        if self.token is None and not is_loopback(self.host):
            raise InputError(
                f"other machines could reach --host {self.host!r}, so it needs a token: set BIMJOINT_TOKEN or --token"
            )
        if self.token is not None and not (self.token and all("!" <= letter <= "~" for letter in self.token)):
            raise InputError("the token must be one or more ASCII letters, digits or signs, without spaces")
        for name in ("workers", "max_queue", "max_upload_mb", "max_seconds", "max_memory_mb", "keep_days"):
            if not 0 < getattr(self, name) <= 1e6:
                raise InputError(f"--{name.replace('_', '-')} must be above 0 and at most 1000000")


def is_loopback(host: str) -> bool:
    """Names other than `localhost` are not looked up: what they resolve to can change."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
