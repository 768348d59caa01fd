def test_the_front_moves_at_c_and_thins_as_a_sphere(run, draw):
    out = run("thin_pulse --cells 31,31,31 --t-end 28")
    assert out.errors["front_in_cells"] < 0.5
    assert out.errors["exponent_plus_2"] < 0.3
    assert out.errors["energy"] < 1e-6
    energy = out.snapshot()["E"]
    assert abs(energy - energy.transpose(1, 2, 0)).max() < 1e-6 * energy.max()
    draw(out)
