"""Where an installation keeps its files, and the secret among them."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def data_folder() -> Path:
    return Path(os.environ.get("STOREPLANNER_DATA") or "~/.storeplanner").expanduser().resolve()


def stored_secret() -> str | None:
    if secret := os.environ.get("STOREPLANNER_SECRET_KEY"):
        return secret
    with suppress(OSError):
        return (data_folder() / "secret-key").read_text().strip()
    return None


def prepare() -> None:
    """Creates the folder and the secret, unless they are there. Safe when several processes start at once."""
    folder = data_folder()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if stored_secret() is None:
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            with suppress(FileExistsError):
                (folder / "secret-key").hardlink_to(draft.name)
