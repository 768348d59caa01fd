"""Config files as people save them."""

import pytest

TEXT = "case = 3a\nclosure = m1\ncells = 16\nt-end = 0.5\nleft = 1,60,10,2.5\n"


@pytest.fixture
def config(tmp_path):
    def write(content):
        path = tmp_path / "tube.ini"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return f"radiative_shock_tube --config {path}"

    return write


@pytest.mark.parametrize("content", [
    TEXT,
    TEXT.rstrip(),
    TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
    TEXT.replace("\n", "\r"),
    TEXT.encode("utf-16"),
    TEXT.encode("utf-16-be"),
    ("# Größe\n" + TEXT).encode("cp1252"),
    TEXT.upper(),
    TEXT.replace(" = ", ":\t"),
    TEXT.replace(" ", "\u00a0"),
    '; a title\n\n[tube]  # 3\n case="3a" # why\nclosure=\'m1\'\ncells=[16]\nt_end=5D-1 ; soon\nleft=[1, 60, 10, 2.5]',
    "--case 3a\n--closure m1\n--cells=16\n--t-end .5\n--left 1 60 10 2.5\n--overwrite\n",
], ids=lambda content: "")
def test_same_run(run, config, content):
    out = run(config(content))
    assert [out.parameters[key] for key in ("case", "closure", "left", "gamma")] == ["3a", "m1", "1,60,10,2.5", "2"]
    assert (out.summary["cells"], out.summary["time"]) == (16, 0.5)


def test_the_command_line_wins(run, config):
    out = run(config(TEXT) + " --cells 20 --case 4a")
    assert (out.summary["cells"], out.parameters["case"], out.parameters["left"]) == (20, "4a", "1,60,10,2.5")


@pytest.mark.parametrize("line, words", [
    ("clousre = m1", "unknown key 'clousre'"),
    ("cells = 32", "given twice"),
    ("cfl = 0,5", "--cfl accepts a number"),
    ("cfl =", "--cfl accepts a number"),
    ("steps = 1.000", "--steps accepts a whole number"),
    ("steps = 1 000", "--steps accepts a whole number"),
    ("overwrite = perhaps", "true or false"),
    ("\0\0\0", "not text"),
])
def test_refused_with_its_line(refused, config, line, words):
    message = refused(config(TEXT + line))
    assert "tube.ini, line 6" in message and words in message


def test_an_empty_file_is_refused(refused, config):
    assert "tube.ini is empty" in refused(config("\n"))
