"""Kombu's filesystem transport, made safe for several processes.

Kombu's own lets a worker pick up a message that is half written, and lets two workers copy the same one.
"""

import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps, loads


class Channel(filesystem.Channel):
    def _put(self, queue: str, payload: Any, **_: Any) -> None:
        draft = Path(self.data_folder_out) / f"{time.time_ns()}_{uuid.uuid4()}.draft"
        draft.write_text(dumps(payload))
        draft.rename(draft.with_suffix(f".{queue}.msg"))

    def _get(self, queue: str) -> Any:
        for message in sorted(Path(self.data_folder_in).glob(f"*.{queue}.msg")):
            try:
                payload = message.read_text()
                message.unlink()  # whoever removes it has it
                if payload:  # a power cut can leave a file empty
                    return loads(payload)
            except FileNotFoundError:
                continue
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
