"""The address of a server, as a user types it."""

import re
from dataclasses import dataclass
from urllib.parse import urlsplit

from ptptw.areas.web import is_local
from ptptw.errors import InputError


@dataclass(frozen=True)
class Address:
    secure: bool
    host: str
    port: int | None
    path: str

    @property
    def pause(self) -> float:
        """Seconds between requests. Public servers allow one a second; one's own has no such rule."""
        return 0.0 if is_local(self.host) else 1.0


def parse_address(text: str) -> Address:
    """Takes "localhost:5000", "https://host/routed-foot" or a whole example request."""
    text = text.strip()
    wrong = InputError("give the address of an OSRM server, such as http://localhost:5000", field="address")
    try:
        parts = urlsplit(text if "://" in text else f"//{text}")
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError:
        raise wrong from None
    if parts.scheme not in ("", "http", "https") or not re.fullmatch(r"[\w.:-]+", host):
        raise wrong
    if parts.username is not None:
        raise InputError("an address with a user name or password is not supported", field="address")
    path = re.split(r"/(?:table|route|nearest|trip)/v1", parts.path)[0].rstrip("/")
    if not re.fullmatch(r"[!-~]*", path) or re.search(r"\s", text):
        raise wrong
    secure = parts.scheme == "https" or (not parts.scheme and port in (None, 443) and not is_local(host))
    return Address(secure, host, port, path)
