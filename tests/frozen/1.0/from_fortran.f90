! Every call of the Fortran module, on the cell of host.cpp. Arrays are (cell, variable).
program from_fortran
  use, intrinsic :: iso_c_binding
  use m1rad
  implicit none
  integer, parameter :: dp = c_double, n = 5
  real(dp), target :: P(n, 9) = 0, U(n, 9) = 0, seen(n, 6) = 0, out(n, 4) = 0
  real(dp), target :: g(10, 1), slopes(30, 1) = 0, dx(1) = 1, speed(n) = 0, kappa = 1e-3_dp
  procedure(m1rad_opacity_function) :: grey
  character(:), allocatable :: error
  type(c_ptr) :: radiation
  type(m1rad_geometry) :: geometry
  type(m1rad_curvature) :: curvature
  type(m1rad_primitives) :: cells
  type(m1rad_conserved) :: conserved
  type(m1rad_faces) :: faces
  integer(c_int) :: statuses(n)

  radiation = m1rad_create(m1rad_options(m1rad_eddington, m1rad_pressure, m1rad_with_rest_mass), error)
  if (c_associated(radiation) .or. len(error) == 0) error stop 'gamma = 0 was accepted'
  radiation = m1rad_create(m1rad_options(closure=m1rad_m1, thermal=m1rad_internal_energy, &
                                         energy=m1rad_without_rest_mass, gamma=1.5_dp, a_rad=1e9_dp, &
                                         opacity=c_funloc(grey), context=c_loc(kappa)))
  call near(m1rad_a_rad(radiation), 1e9_dp)

  g(:, 1) = [-4, 0, 0, 0, 9, 0, 0, 1, 0, 1]
  slopes(1, 1) = -1
  geometry = m1rad_geometry(m1rad_tensor_view(m1rad_view(g, cells_last=.true.), packed=.true.))
  curvature = m1rad_curvature(derivatives=m1rad_tensor_view(m1rad_view(slopes, .true.), .true.))
  cells = m1rad_primitives(m1rad_view(P(:, 1)), m1rad_view(P(:, 2)), m1rad_view(P(:, 3:5)), &
                           m1rad_view(P(:, 6:9)))
  conserved = m1rad_conserved(m1rad_view(U(:, 1)), m1rad_view(U(:, 2)), m1rad_view(U(:, 3:5)), &
                              radiation=m1rad_view(U(:, 6:9)))
  faces = m1rad_faces(0, m1rad_tensor_view(m1rad_view(dx)), cells, cells, m1rad_view(seen(3:, :)), 1)
  P(:, 1) = 1
  P(:, 2) = 1e-3_dp
  P(:, 6) = 2e-3_dp
  U(:, 1) = 3
  U(:, 2) = 3 - 6 * 1.001_dp

  call solved(m1rad_to_conserved(radiation, n, geometry, cells%radiation, conserved%radiation))
  call near(U(n, 6), -12e-3_dp)
  call solved(m1rad_to_fluid_frame(radiation, n, geometry, cells, m1rad_view(seen)))
  call near(seen(n, 5), 3e-3_dp)
  call solved(m1rad_flux(radiation, n - 3, geometry, faces, &
                         m1rad_fluxes(m1rad_view(out), speed=m1rad_view(speed))))
  call near(out(2, 2), 4e-3_dp)
  if (speed(2) < 0.38_dp) error stop 'light is too slow'
  call solved(m1rad_source(radiation, n, geometry, cells, curvature, m1rad_view(out)))
  call near(out(n, 2), -1.5e-3_dp)
  call solved(m1rad_exchange(radiation, n, geometry, conserved, cells, 1e12_dp, m1rad_array()))
  call near(P(n, 2), 2e-3_dp)
  U(1, 6) = 1
  if (iand(m1rad_to_primitives(radiation, n, geometry, conserved%radiation, m1rad_view(out), &
                               statuses=statuses), m1rad_unusable) == 0) error stop 'E < 0 passed'
  if (statuses(1) /= m1rad_failed .or. statuses(2) /= m1rad_ok) error stop 'wrong statuses'
  call near(out(n, 1), 1e-3_dp)
  call solved(m1rad_from_fluid_frame(radiation, n, geometry, m1rad_view(seen), cells))
  call near(P(n, 6), 2e-3_dp)
  call m1rad_destroy(radiation)
  if (any([m1rad_outside_table, m1rad_flux_limited, m1rad_radiation_repaired, m1rad_gas_repaired, &
           m1rad_approximate, m1rad_invalid_input] /= [2, 4, 8, 16, 32, 64])) error stop 'flags'

contains

  subroutine solved(status)
    integer(c_int), intent(in) :: status
    if (status > m1rad_safe_path) error stop 'a call failed'
  end subroutine

  subroutine near(found, wanted)
    real(dp), intent(in) :: found, wanted
    if (abs(found / wanted - 1) < 1e-6_dp) return
    print *, found, 'is not', wanted
    error stop 1
  end subroutine

end program

subroutine grey(context, rho, T, T_rad, absorption, extinction) bind(c)
  use, intrinsic :: iso_c_binding
  implicit none
  type(c_ptr), value :: context
  real(c_double), value :: rho, T, T_rad
  real(c_double), intent(out) :: absorption, extinction
  real(c_double), pointer :: kappa
  call c_f_pointer(context, kappa)
  absorption = merge(kappa * rho, -1.0_c_double, T > 0 .and. T_rad >= 0)
  extinction = 3 * absorption
end subroutine
