"""What a folder holds, in a form that can be compared."""

import json

TIMINGS = ("zone_cycles_per_second", "step_seconds")


def contents(folder):
    """The bytes of each file by its name, and the summary without its timings."""
    found = {path.name: path.read_bytes() for path in folder.iterdir()}
    if "summary.json" in found:
        summary = json.loads(found["summary.json"])
        found["summary.json"] = {key: value for key, value in summary.items() if key not in TIMINGS}
    return found


def differences(folder, other):
    """The names of the files that differ, or that only one of the folders has."""
    ours, theirs = contents(folder), contents(other)
    return sorted(name for name in {*ours, *theirs} if ours.get(name) != theirs.get(name))
