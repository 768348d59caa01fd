"""What the manual shows is in the code, and its formulas survive GitHub's Markdown."""

import re

import pytest

from m1rad_plot.programs import ROOT

LIBRARY = ROOT / "include" / "m1rad"
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def lines_of(code):
    return {line.strip() for line in code.splitlines()} - {""}


@pytest.mark.parametrize("name", ["solver", "local-steps", "magnetic", "architecture", "opacity",
                                  "metrics", "clusters", "diagnostics", "gpu", "sharp", "problems", "observer",
                                  "ordinates"])
def test_each_block_of_code_is_lines_of_one_compiled_test(name):
    sources = [lines_of(path.read_text(encoding="utf-8"))
               for path in ROOT.glob("tests/*/*.cpp") if path.parent.name != "fuzz"]
    blocks = [lines_of(code) for language, code in FENCED.findall(page(name)) if language == "cpp"]
    assert blocks
    for block in blocks:
        assert min((block - source for source in sources), key=len) == set()


def test_each_function_of_the_equations_is_in_its_header():
    rows = re.findall(r"\| ([^|]*) \| `([\w/]+\.hpp)` \|$", page("equations"), re.M)
    assert len(rows) == page("equations").count(".hpp") > 0
    for functions, header in rows:
        code = re.sub(r"//.*", "", (LIBRARY / header).read_text(encoding="utf-8"))
        for name in functions.replace("`", "").split(", "):
            assert re.search(rf"struct {name}\b|(?<!return)(?<=[\w>]) {name}\(", code), f"{name} in {header}"


@pytest.mark.parametrize("name", sorted(path.stem for path in ROOT.glob("docs/*.md")))
def test_inline_formulas_hold_nothing_that_markdown_reads_first(name):
    """That is an escape such as \\, or a mark of emphasis, a table or HTML. A formula also needs space around it."""
    prose = re.sub(r"^    .*|`[^`]*`", "code", FENCED.sub("", page(name)), flags=re.M)
    formula = re.compile(r"(?<![^\s(])\$(?! )([^$\n]+)(?<! )\$(?!\w)")
    assert [text for text in formula.findall(prose) if re.search(r"\\\W|[*|<>]|\W_", text)] == []
    assert [line for line in formula.sub("", prose).splitlines() if "$" in line] == []
