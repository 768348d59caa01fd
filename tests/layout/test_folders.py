"""The library's folders keep the order and the size that docs/architecture.md gives them."""

import re

from m1rad_plot.programs import ROOT

LIBRARY = ROOT / "include" / "m1rad"
ROWS = [["core"], ["metric", "gas", "closure", "recon"], ["opacity", "flux"], ["source"], ["scheme"], ["block"],
        ["host", "solver"], ["diagnostics", "problems"], ["io"]]
ROW_OF = {folder: number for number, row in enumerate(ROWS) for folder in row}


def includes():
    """Each pair of a file in a folder and a header of the library that it includes."""
    for path in LIBRARY.glob("*/**/*.*"):
        for included in re.findall(r'#\s*include [<"]m1rad/([^">]*/[^">]*)', path.read_text()):
            yield path.relative_to(LIBRARY).as_posix(), included


def is_allowed(file, included):
    ours, theirs = file.split("/")[0], included.split("/")[0]
    if file.startswith("io/text/") and theirs == "solver":
        return included == "solver/errors.hpp"
    if re.match("block/(cpu|device)/", included) and file.startswith("block/"):
        return bool(re.match("block/(cpu/|device/|executors)", file))
    if ours in ("diagnostics", "problems", "io") and theirs == "host":
        return False
    return ours == theirs or ROW_OF[theirs] < ROW_OF[ours]


def test_a_folder_includes_only_from_the_rows_above_it():
    pairs = list(includes())
    assert len(pairs) > 100
    assert [pair for pair in pairs if not is_allowed(*pair)] == []


def test_every_folder_has_its_row_and_at_most_20_files():
    assert {path.name for path in LIBRARY.iterdir() if path.is_dir()} == set(ROW_OF)
    sizes = {folder: sum(path.is_file() for path in folder.iterdir()) for folder in LIBRARY.glob("**/")}
    assert [folder for folder, size in sizes.items() if size > 20] == []


def test_no_pass_names_an_optional_part_or_communicates():
    def code(path):
        return re.sub("//.*", "", path.read_text())

    asking = [path.name for path in LIBRARY.glob("block/**/*.hpp")
              if re.search("photon|viscos|anisotropy|tracer|\\bMPI|ranks", code(path), re.I)]
    assert asking == []
