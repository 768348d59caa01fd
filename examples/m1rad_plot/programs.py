"""Where the built examples and their reference tables are."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def program(example: str) -> Path:
    return Path(os.environ.get("M1RAD_BUILD_DIR", ROOT / "build")) / "examples" / example


def reference(name: str) -> Path:
    """An installed package carries the tables that its figures draw."""
    package = Path(__file__).resolve().parent
    return (package if (package / "reference").is_dir() else package.parent) / "reference" / name
