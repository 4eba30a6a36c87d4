"""The wheel carries three.js, which the repository does not."""

import runpy
import shutil
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_THREE_JS = runpy.run_path(str(Path(__file__).parent / "storeplanner" / "three_js.py"))


class ThreeJsHook(BuildHookInterface):
    def dependencies(self) -> list[str]:
        return [] if shutil.which("npm") else [_THREE_JS["NODE_PACKAGE"]]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        _THREE_JS["install"](Path(self.root))
