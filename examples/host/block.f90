! A block from Fortran, in the 3+1 convention and with photons counted, on arrays laid out as
! (variable, i, j, k). With the scale factor a = 1 + t, E falls as 1/a^4 and stays a black body.
!   c++ -std=c++17 -O2 -Iinclude -c include/m1rad/host/{m1rad_c,c_block/m1rad_block}.cpp
!   gfortran include/m1rad/host/m1rad.f90 include/m1rad/host/c_block/m1rad_block.f90 \
!     examples/host/block.f90 m1rad_block.o m1rad_c.o -lstdc++
program expanding
  use, intrinsic :: iso_c_binding
  use m1rad_blocks
  implicit none
  integer, parameter :: dp = c_double, n = 4, rho = 1, pg = 2, u1 = 3, er = 6, hardness = 10
  real(dp), parameter :: dt = 2e-3_dp
  real(dp), target :: P(hardness, -2:n + 3, 1, 1) = 0, U(hardness, -2:n + 3, 1, 1) = 0
  real(dp), target :: F(5, -2:n + 3, 1, 1), S(5, -2:n + 3, 1, 1), t = 0
  real(dp), target :: floors(3, 1, 1, 1) = reshape([2.0_dp, 0.0_dp, 0.0_dp], [3, 1, 1, 1])
  procedure(m1rad_slice_function) :: universe
  character(:), allocatable :: error
  type(c_ptr) :: block
  type(m1rad_fields) :: fields
  type(m1rad_tally) :: tally
  integer :: status, step

  block = m1rad_block_create(m1rad_block_options(photons=1, cells=[n, 1, 1], &
    radiation=m1rad_options(thermal=m1rad_pressure, gamma=1.5_dp, a_rad=1.0_dp)), error)
  if (.not. c_associated(block)) error stop error
  fields%primitives = m1rad_primitive_fields(at(P, rho), at(P, pg), at(P, u1), radiation=at(P, er))
  fields%conserved = m1rad_conserved_fields(at(U, rho), at(U, pg), at(U, u1), radiation=at(U, er))
  fields%fluxes(0)%radiation = at(F, 1)
  fields%source = at(S, 1)

  P([rho, pg, er, hardness], :, :, :) = 1
  status = m1rad_block_set_slices(block, universe, c_loc(t))
  status = m1rad_block_set_floors(block, at(floors, 1))
  status = m1rad_block_to_conserved(block, fields)
  do step = 1, 100
    P(:, :0, 1, 1) = P(:, n - 2:n, 1, 1)
    P(:, n + 1:, 1, 1) = P(:, 1:3, 1, 1)
    status = m1rad_block_fluxes(block, fields, dt, tally)
    U(er:, 1:n, :, :) = U(er:, 1:n, :, :) + dt * (S(:, 1:n, :, :) + F(:, 1:n, :, :) - F(:, 2:n + 1, :, :))
    t = t + dt
    status = m1rad_block_set_slices(block, universe, c_loc(t))
    status = m1rad_block_exchange(block, fields, dt, 0.0_dp, tally)
  end do
  if (status /= m1rad_ok) error stop m1rad_block_error(block)
  call m1rad_block_destroy(block)

  print '(a, f8.5, a, f8.5)', 'E a^4 =', P(er, 1, 1, 1) * (1 + t)**4, ', T_colour/T_rad =', P(hardness, 1, 1, 1)
  if (abs(P(er, 1, 1, 1) * (1 + t)**4 - 1) > 1e-3_dp .or. abs(P(hardness, 1, 1, 1) - 1) > 1e-3_dp) error stop 1
  if (tally%floor /= 100 * n .or. abs(tally%added_mass / (n * (2 * (1 + t)**3 - 1)) - 1) > 1e-9_dp) error stop 1

contains

  ! The variables of A from v on.
  type(m1rad_field) function at(A, v)
    real(dp), target :: A(:, :, :, :)
    integer, intent(in) :: v
    at = m1rad_field_view(A(v:, :, :, :), cells_last=.true.)
  end function

end program

! gamma_ij = a^2 delta_ij, and K_ij = -a da/dt delta_ij.
subroutine universe(context, where, i, j, k, slice) bind(c)
  use m1rad_blocks
  implicit none
  type(c_ptr), value :: context
  integer(c_int), value :: where, i, j, k
  type(m1rad_slice), intent(inout) :: slice
  real(c_double), pointer :: t
  call c_f_pointer(context, t)
  slice%lapse = 1
  slice%metric([1, 4, 6]) = (1 + t)**2
  slice%curvature([1, 4, 6]) = -(1 + t)
end subroutine
