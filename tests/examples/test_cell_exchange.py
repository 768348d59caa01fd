"""cell_exchange on the reference cells, on a reported cell, and on files that it must refuse."""

import pytest

HEADER = "gamma,a_rad,kappa,kappa_es,rho,T,ux,uy,uz,E,Fx,Fy,Fz"
# Heavy gas at rest only scatters: F falls by 1 + kappa_es.
SCATTERING = "1.5,1,0,3,1e20,1e-3,0,0,0,1,0.4,0,0"


@pytest.fixture
def table(tmp_path):
    def write(*lines):
        (tmp_path / "in.csv").write_text("\n".join(lines) + "\n")
        return ["cell_exchange", str(tmp_path / "in.csv")]

    return write


def test_reference_cells(run, draw):
    out = run("cell_exchange")
    assert len(out.table("cells")["T1"]) == 3600
    assert out.errors["cell"] < 1e-8
    assert not any(out.repairs.values())
    draw(out)


def test_cells_without_answers(run, draw, table):
    out = run(table(HEADER, SCATTERING))
    cells = out.table("cells")
    assert list(cells) == "T1,ux1,uy1,uz1,E1,Fx1,Fy1,Fz1,status".split(",")
    assert cells["Fx1"][0] == pytest.approx(0.1)
    assert cells["status"][0] == 0
    draw(out)


def test_a_wrong_answer_is_exit_1(run, table):
    names = HEADER + ",T1,ux1,uy1,uz1,E1,Fx1,Fy1,Fz1"
    run(table(names, SCATTERING + ",1e-3,0,0,0,1,0.1,0,0"))
    out = run(table(names, SCATTERING + ",1e-3,0,0,0,1,0.101,0,0"), status=1)
    assert out.errors["cell"] == pytest.approx(1e-3)


def test_conserved_columns_and_a_repair(run, table):
    out = run(table(HEADER + ",D,tau,Sx,Sy,Sz,closure", SCATTERING + ",1,-1e-3,0,0,0,Eddington",
                    "1.5,1,0,0,1,1e-3,0,0,0,1,0.4,0,0,1,-1e-3,0,0,0,m1"))
    assert list(out.table("cells")["status"]) == [0, 16]
    assert out.repairs["gas_repaired"] == 1


@pytest.mark.parametrize("lines, cause", [
    ((HEADER.replace("kappa_es", "other"), SCATTERING), "kappa_es"),
    ((HEADER, SCATTERING, SCATTERING.replace("1.5", "0.9")), "gamma"),
    ((HEADER, SCATTERING, SCATTERING.replace("0.4", "nan")), "not finite"),
    ((HEADER + ",closure", SCATTERING + ",p1"), "closure"),
])
def test_bad_files(refused, table, lines, cause):
    assert cause in refused(table(*lines))


def test_the_input_is_never_replaced(refused, tmp_path):
    (tmp_path / "cells.csv").write_text(f"{HEADER}\n{SCATTERING}\n")
    assert "would replace" in refused(["cell_exchange", str(tmp_path / "cells.csv")], folder=tmp_path)
    assert (tmp_path / "cells.csv").read_text().startswith(HEADER)


def test_a_misspelt_column_is_named(finish, table):
    assert "'n_temp' is not used" in finish(table(HEADER + ",n_temp", SCATTERING + ",1"), 0)[1]
    assert "not used" not in finish("cell_exchange", 0)[1]


def test_the_last_resort_does_not_make_energy(run, table):
    cells = run(table(HEADER, "1.6666666666666667,1,1,1,1,1,3e4,0,0,1,0,0,0")).table("cells")
    assert cells["ux1"][0] > 0
    assert cells["E1"][0] < 2 * 3.5 * 3e4 ** 2  # the gas's energy is (1 + 2.5 T) W^2
