! The problem of caller.c from Fortran, on arrays laid out as (variable, cell), with an opacity of
! its own.
!   c++ -std=c++17 -O2 -Iinclude -c include/m1rad/host/m1rad_c.cpp
!   gfortran include/m1rad/host/m1rad.f90 examples/host/caller.f90 m1rad_c.o -lstdc++
program caller
  use, intrinsic :: iso_c_binding
  use m1rad
  implicit none
  integer, parameter :: dp = c_double, n = 16, rho = 1, uu = 2, u1 = 3, u3 = 5, er = 6, f3 = 9
  real(dp), target :: P(f3, 0:n + 1) = 0, U(f3, n) = 0, F(4, n + 1), S(4, n)
  real(dp), target :: g(10, 1), slopes(30, 1) = 0, dx(1) = 1.0_dp / n
  procedure(m1rad_opacity_function) :: grey
  character(:), allocatable :: error
  type(c_ptr) :: radiation
  type(m1rad_geometry) :: geometry
  type(m1rad_curvature) :: curvature
  type(m1rad_conserved) :: conserved
  type(m1rad_faces) :: faces
  integer :: status, step

  radiation = m1rad_create(m1rad_options(gamma=1.5_dp, a_rad=1e18_dp, opacity=c_funloc(grey)), error)
  if (.not. c_associated(radiation)) error stop error

  ! One metric serves all cells. Its lapse, and so sqrt(-g), is 2.
  g(:, 1) = [-4, 0, 0, 0, 1, 0, 0, 1, 0, 1]
  geometry = m1rad_geometry(m1rad_tensor_view(columns(g), packed=.true.))
  curvature = m1rad_curvature(derivatives=m1rad_tensor_view(columns(slopes), packed=.true.))
  conserved = m1rad_conserved(m1rad_view(U(rho, :)), m1rad_view(U(uu, :)), columns(U(u1:u3, :)), &
                              radiation=columns(U(er:, :)))
  faces = m1rad_faces(0, m1rad_tensor_view(m1rad_view(dx)), primitives(0), primitives(1))

  P(rho, :) = 1
  P(uu, :) = 1e-6_dp
  P(er, :n / 2) = 3e-6_dp
  P(er, n / 2 + 1:) = 1e-6_dp
  U(rho, :) = P(rho, 1:n)
  U(uu, :) = P(rho, 1:n) - 2 * (P(rho, 1:n) + P(uu, 1:n))
  status = m1rad_to_conserved(radiation, n, geometry, faces%right%radiation, conserved%radiation)
  do step = 1, 1000
    P(:, 0) = P(:, n)
    P(:, n + 1) = P(:, 1)
    status = ior(status, m1rad_flux(radiation, n + 1, geometry, faces, m1rad_fluxes(columns(F))))
    status = ior(status, m1rad_source(radiation, n, geometry, primitives(1), curvature, columns(S)))
    U(er:, :) = U(er:, :) + dx(1) / 4 * (S + (F(:, :n) - F(:, 2:)) / dx(1))
    status = ior(status, m1rad_exchange(radiation, n, geometry, conserved, primitives(1), &
                                        dx(1) / 4, m1rad_array()))
  end do
  status = ior(status, m1rad_to_primitives(radiation, n, geometry, conserved%radiation, &
                                           faces%right%radiation))
  call m1rad_destroy(radiation)

  print '(a, i0, 2(a, es12.5))', 'status ', status, ', T =', P(uu, 1) / 2, ', E =', P(er, 1)
  if (status /= m1rad_ok .or. any(abs([P(uu, 1) / 2, P(er, 1)] / 1e-6_dp - 1) > 1e-4_dp)) error stop 1

contains

  type(m1rad_array) function columns(a)
    real(dp), target :: a(:, :)
    columns = m1rad_view(a, cells_last=.true.)
  end function

  ! The cells from i on.
  type(m1rad_primitives) function primitives(i)
    integer, intent(in) :: i
    primitives = m1rad_primitives(m1rad_view(P(rho, i:)), m1rad_view(P(uu, i:)), &
                                  columns(P(u1:u3, i:)), columns(P(er:, i:)))
  end function

end program

subroutine grey(context, rho, T, T_rad, absorption, extinction) bind(c)
  use, intrinsic :: iso_c_binding
  implicit none
  type(c_ptr), value :: context
  real(c_double), value :: rho, T, T_rad
  real(c_double), intent(out) :: absorption, extinction
  absorption = 3 * rho
  extinction = absorption
end subroutine
