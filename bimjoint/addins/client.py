"""A client for `bimjoint serve`. It needs only the standard library, so this file can be copied into any host."""

from __future__ import annotations

import http.client
import json
import os
import secrets
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

__all__ = ["Client", "ServiceError"]

DEFAULT_URL = "http://127.0.0.1:8000"
_POLL_S = 0.25
_RESTART_S = 60


class ServiceError(Exception):
    """A refusal, a failed job or a service out of reach. `status` is the HTTP status of a refusal, else None."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class Client:
    """`url` and `token` default to the environment variables BIMJOINT_URL and BIMJOINT_TOKEN."""

    def __init__(self, url: str | None = None, token: str | None = None, timeout_s: float = 60) -> None:
        self.url = (url or os.environ.get("BIMJOINT_URL") or DEFAULT_URL).strip().rstrip("/")
        self._token = token or os.environ.get("BIMJOINT_TOKEN")
        self._timeout_s = timeout_s
        if not self.url.startswith(("http://", "https://")):
            raise ServiceError(f"the service's address must look like {DEFAULT_URL}, not {self.url!r}")

    def submit(
        self,
        model: str | Path,
        *,
        project: str | Path | None = None,
        loads: str | Path | None = None,
        context: Iterable[str | Path] = (),
        rules: str | Path | None = None,
        materials: Mapping[str, str] | None = None,
        dead_kPa: float | None = None,
        live_kPa: float | None = None,
        roof_live_kPa: float | None = None,
        snow_kPa: float | None = None,
        adopt_screws: bool = False,
        fabricate: bool = False,
    ) -> str:
        """Upload a model and return its job's id. `rules` is a pack's name, or the path of a `.toml` pack to upload."""
        own_pack = str(rules).lower().endswith(".toml")
        files = [("model", model), ("project", project), ("loads", loads), ("rules", rules if own_pack else None)]
        files += [("context", path) for path in ([context] if isinstance(context, (str, Path)) else context)]
        fields = [("rules", None if own_pack else rules), ("dead", dead_kPa), ("live", live_kPa), ("snow", snow_kPa)]
        fields += [("roof_live", roof_live_kPa)]
        fields += [("material", f"{name}={grade}") for name, grade in (materials or {}).items()]
        fields += [("adopt_screws", adopt_screws or None), ("fabricate", fabricate or None)]
        form = _Form(
            [(name, str(value)) for name, value in fields if value is not None],
            [(name, Path(path)) for name, path in files if path],
        )
        return json.loads(self._request("POST", "/v1/jobs", form, form.headers))["id"]

    def job(self, job_id: str) -> dict[str, Any]:
        return json.loads(self._request("GET", f"/v1/jobs/{quote(job_id)}"))

    def wait(self, job_id: str, progress: Callable[[dict[str, Any]], object] | None = None) -> dict[str, Any]:
        """Return the job once it is done, or raise if it failed. `progress` is given the job after each look."""
        last_seen = time.monotonic()
        while True:
            try:
                job = self.job(job_id)
            except ServiceError as error:
                # Jobs outlive a restart of the service, so a short silence is no failure.
                if error.status is not None or time.monotonic() - last_seen > _RESTART_S:
                    raise
            else:
                last_seen = time.monotonic()
                if progress:
                    progress(job)
                if job["state"] == "failed":
                    raise ServiceError(job["error"])
                if job["state"] == "done":
                    return job
            time.sleep(_POLL_S)

    def read(self, job_id: str, name: str) -> bytes:
        """One of the outputs that the job lists under `files`."""
        return self._request("GET", f"/v1/jobs/{quote(job_id)}/files/{quote(name)}")

    def results(self, job_id: str) -> dict[str, Any]:
        return json.loads(self.read(job_id, "results.json"))

    def delete(self, job_id: str) -> None:
        """Stop the job if it is running, and remove it with its files."""
        self._request("DELETE", f"/v1/jobs/{quote(job_id)}")

    def calc(self, kind: str, inputs: Mapping[str, Any], rules: str | None = None) -> dict[str, Any]:
        """Check one joint from its parameters. `kind` is a command of `bimjoint calc`, such as `housing`."""
        route = f"/v1/calc/{quote(kind)}" + (f"?rules={quote(rules)}" if rules else "")
        body = json.dumps(dict(inputs)).encode()
        return json.loads(self._request("POST", route, body, {"Content-Type": "application/json"}))

    def _request(
        self,
        method: str,
        route: str,
        body: bytes | Iterable[bytes] | None = None,
        headers: dict[str, str] | None = None,
    ) -> bytes:
        # http.client follows no redirect and uses no proxy, so the model and the token go only where they were sent.
        address = urlsplit(self.url)
        connect = http.client.HTTPSConnection if address.scheme == "https" else http.client.HTTPConnection
        authorisation = {"Authorization": f"Bearer {self._token}"} if self._token else {}
        try:
            with closing(connect(address.netloc, timeout=self._timeout_s)) as connection:
                connection.request(method, address.path + route, body, {**(headers or {}), **authorisation})
                response = connection.getresponse()
                content = response.read()
        except (OSError, http.client.HTTPException) as error:
            raise ServiceError(f"no answer from {self.url}: is `bimjoint serve` running there? ({error})") from error
        if response.status < 300:
            return content
        try:
            detail = str(json.loads(content)["detail"])
        except (ValueError, KeyError, TypeError):
            detail = f"{self.url} answered {response.status} {response.reason}"
        raise ServiceError(detail, response.status)


class _Form:
    """A multipart body."""

    def __init__(self, fields: list[tuple[str, str]], files: list[tuple[str, Path]]) -> None:
        boundary = secrets.token_hex(16)
        start = f"--{boundary}\r\nContent-Disposition: form-data; name="
        self._pieces = [f'{start}"{name}"\r\n\r\n{value}\r\n'.encode() for name, value in fields]
        for name, path in files:
            file_name = "".join("_" if letter in '"\\\r\n' else letter for letter in path.name)
            head = f'{start}"{name}"; filename="{file_name}"\r\n\r\n'
            self._pieces += [head.encode(errors="replace"), path.read_bytes(), b"\r\n"]
        self._pieces.append(f"--{boundary}--\r\n".encode())
        self.headers = {
            "Content-Type": f"multipart/form-data; boundary={boundary}",
            "Content-Length": str(sum(map(len, self._pieces))),
        }

    def __iter__(self) -> Iterator[bytes]:
        # The timeout applies to each piece, so small pieces let a large model through a slow link.
        for piece in self._pieces:
            for start in range(0, len(piece), 2**18):
                yield piece[start : start + 2**18]
