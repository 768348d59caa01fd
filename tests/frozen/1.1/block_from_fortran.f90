! Every call of a block from Fortran, on the cells of host.cpp. Arrays are (i, j, k, variable).
program block_from_fortran
  use, intrinsic :: iso_c_binding
  use m1rad_blocks
  implicit none
  integer, parameter :: dp = c_double, n = 4, rho = 1, uu = 2, u1 = 3, b1 = 6, er = 9, ent = 19
  real(dp), target :: P(0:n + 5, 1, 1, ent) = 0, U(0:n + 5, 1, 1, ent) = 0, F(0:n + 5, 1, 1, ent) = 0
  real(dp), target :: out(0:n + 5, 1, 1, 5) = 0, floors(3, 1, 1, 1) = 0, radius = 10
  procedure(m1rad_site_function) :: site_at
  procedure(m1rad_slice_function) :: slice_at
  character(:), allocatable :: error
  type(c_ptr) :: block
  type(m1rad_options) :: grey
  type(m1rad_fields) :: fields
  type(m1rad_tally) :: tally
  real(dp) :: luminosity

  block = m1rad_block_create(m1rad_block_options(), error)
  if (c_associated(block) .or. len(error) == 0) error stop 'gamma = 0 was accepted'
  grey = m1rad_options(gamma=1.5_dp, a_rad=3.0_dp, absorption_per_mass=100.0_dp, scattering_per_mass=300.0_dp)
  block = m1rad_block_create(m1rad_block_options(grey, 0, 0, 0, 0, 0, m1rad_table(), 1, 1, [n, 1, 1], 3, &
    [0.25_dp, 1.0_dp, 1.0_dp], c_null_ptr, 50, 100, 10000, 1.5_dp, 0.25_dp, 1))
  call near(m1rad_block_a_rad(block), 3.0_dp)
  call ok(m1rad_block_set_metric(block, site_at, c_null_ptr))
  call ok(m1rad_block_set_radii(block, m1rad_field(c_loc(radius), 0, 0)))
  fields%primitives = m1rad_primitive_fields(at(P, rho), at(P, uu), at(P, u1), at(P, b1), at(P, er))
  fields%conserved = m1rad_conserved_fields(at(U, rho), at(U, uu), at(U, u1), at(U, b1), at(U, er), at(U, ent))
  fields%fluxes(0) = m1rad_face_fields(at(F, er), at(F, uu), mass=at(F, rho), entropy=at(F, ent))
  fields%handed = at(out, 1)
  fields%flags = at(out, 5)
  P(:, 1, 1, rho) = 1
  P(:, 1, 1, uu) = 4
  P(:, 1, 1, b1) = 0.05_dp
  U(:, 1, 1, b1) = 0.1_dp
  F(:, 1, 1, rho) = 0.5_dp
  call ok(m1rad_block_share_pressure(block, fields))
  call ok(m1rad_block_to_conserved(block, fields))
  call near(U(4, 1, 1, er), -6.0_dp)

  P([0, n + 5], 1, 1, er) = 9
  call ok(m1rad_block_fill_ghosts(block, fields, 0, 0, m1rad_mirror))
  call ok(m1rad_block_fill_ghosts(block, fields, axis=0, upper=1, kind=m1rad_outflow))
  call near(sum(P([0, n + 5], 1, 1, er)), 6.0_dp)
  call ok(m1rad_block_fluxes(block, fields, 0.01_dp, tally))
  call ok(m1rad_block_entropy_fluxes(block, fields))
  call ok(m1rad_block_add_source(block, fields, 0.01_dp))
  call near(F(4, 1, 1, er + 1), 2.0_dp)
  call near(F(4, 1, 1, ent), 0.5_dp)
  call ok(m1rad_block_luminosity(block, 0, 4, luminosity))
  call near(1 + luminosity, 1.0_dp)
  call ok(m1rad_block_optical_depth(block, fields, 0, 1, at(out, 1)))
  call near(out(3, 1, 1, 1), 350.0_dp)

  U(:, 1, 1, uu) = U(:, 1, 1, uu) - 2 * 47
  call ok(m1rad_block_exchange(block, fields, 1e7_dp, 0.0_dp))
  call near(P(4, 1, 1, er), 48.0_dp)
  call near(out(4, 1, 1, 1), 90.0_dp)
  P(4, 1, 1, uu) = 1
  call ok(m1rad_block_invert(block, fields, [3, 0, 0], [3 + n, 1, 1]))
  call near(P(4, 1, 1, uu), 4.0_dp)
  floors(1, 1, 1, 1) = 1.5_dp
  call ok(m1rad_block_set_floors(block, m1rad_field_view(floors, cells_last=.true.)))
  call ok(m1rad_block_exchange(block, fields, dt=0.0_dp, carry=0.0_dp, tally=tally))
  call near(tally%added_mass, 0.5_dp)
  if (tally%floor /= n .or. tally%courant <= 0) error stop 'the tally'
  if (iand(nint(out(4, 1, 1, 5)), m1rad_floor + m1rad_cold_gas + m1rad_entropy_fallback) /= m1rad_floor) &
    error stop 'the flags'
  if (m1rad_block_fluxes(block, fields, -1.0_dp) /= m1rad_invalid_input) error stop 'dt < 0 was accepted'
  if (len(m1rad_block_error(block)) == 0) error stop 'no error'
  call m1rad_block_destroy(block)

  block = m1rad_block_create(m1rad_block_options(radiation=grey, cells=[n, 1, 1]))
  call ok(m1rad_block_set_slices(block, slice_at, c_null_ptr))
  P(:, 1, 1, er) = 3
  fields%source = at(out, 1)
  call ok(m1rad_block_fluxes(block, fields, 0.01_dp))
  call near(out(4, 1, 1, 1), -6.0_dp)
  call m1rad_block_destroy(block)

contains

  type(m1rad_field) function at(A, v)
    real(dp), target :: A(:, :, :, :)
    integer, intent(in) :: v
    at = m1rad_field_view(A(:, :, :, v:))
  end function

  subroutine ok(status)
    integer(c_int), intent(in) :: status
    if (status /= m1rad_ok) error stop 'a call was refused'
  end subroutine

  subroutine near(found, wanted)
    real(dp), intent(in) :: found, wanted
    if (abs(found / wanted - 1) <= 1e-5_dp) return
    print *, found, 'is not', wanted
    error stop 1
  end subroutine

end program

subroutine site_at(context, where, i, j, k, site) bind(c)
  use m1rad_blocks
  implicit none
  type(c_ptr), value :: context
  integer(c_int), value :: where, i, j, k
  type(m1rad_site), intent(inout) :: site
  site%g = reshape([-4, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], [4, 4])
  site%weight = 2
  site%size = merge(0.25, 1.0, where == m1rad_centre)
end subroutine

subroutine slice_at(context, where, i, j, k, slice) bind(c)
  use m1rad_blocks
  implicit none
  type(c_ptr), value :: context
  integer(c_int), value :: where, i, j, k
  type(m1rad_slice), intent(inout) :: slice
  slice = m1rad_slice(2, 0, [1, 0, 0, 1, 0, 1], curvature=[-1, 0, 0, -1, 0, -1])
end subroutine
