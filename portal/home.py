"""The folder in which an installation keeps its data and secrets."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path


def location() -> Path:
    return Path(os.environ.get("WHEELAGE_HOME") or user_data_path("wheelage")).expanduser().absolute()


def prepared() -> Path:
    folder = location()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret(name: str, entropy_bytes: int = 48) -> str:
    """A random value that is made on first use and kept in a file that only its owner can read."""
    path = prepared() / name
    if not path.exists():
        # Linking a finished file lets processes that start together agree on one value.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(entropy_bytes))
            draft.flush()
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
