"""Where the built examples are."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def program(example: str) -> Path:
    return Path(os.environ.get("M1RAD_BUILD_DIR", ROOT / "build")) / "examples" / example
