! The calls that examples/host/block.f90 does not make, on an array (variable, k, j, i).
program block_calls
  use, intrinsic :: iso_c_binding
  use m1rad_blocks
  implicit none
  integer, parameter :: dp = c_double
  real(dp), target :: P(17, 1, 10, 9) = 0
  procedure(m1rad_site_function) :: flat
  type(m1rad_block_options) :: options
  type(m1rad_fields) :: fields
  type(c_ptr) :: block
  real(dp) :: dt
  integer :: status

  options = m1rad_block_options(cells=[3, 4, 1], spacing=[0.5_dp, 1e9_dp, 1.0_dp], &
    radiation=m1rad_options(gamma=1.5_dp, solar_masses=10, density_scale=1, mu=1))
  if (index(m1rad_warning(options%radiation), 'transparent') == 0) error stop 'no warning for cells'
  if (index(m1rad_block_warning(options), 'transparent') == 0) error stop 'no warning for a block'
  block = m1rad_block_create(options)
  options%bremsstrahlung = 1.2_dp
  if (len(m1rad_block_warning(options)) > 0) error stop 'a warning with a law'

  ! A beam with E = 2 runs along the first axis.
  P([1, 2, 7], :, :, :) = 1
  P(6, :, :, :) = 2
  fields%primitives = m1rad_primitive_fields(at(1), at(2), at(3), radiation=at(6))
  fields%fluxes(0)%radiation = at(10)
  fields%fluxes(1)%radiation = at(14)
  status = m1rad_block_set_metric(block, flat, c_null_ptr)
  status = m1rad_block_fluxes(block, fields, 0.0_dp)
  if (m1rad_block_time_step(block, 0.8_dp, dt) /= m1rad_ok) error stop m1rad_block_error(block)
  if (abs(dt - 0.4_dp) > 1e-6_dp) error stop 'the time step'
  if (any(abs(P(11, 1, 4:7, 4:7) - 2) > 1e-9_dp) .or. abs(P(11, 1, 8, 7)) > 0) error stop 'the layout'
  call m1rad_block_destroy(block)

contains

  type(m1rad_field) function at(v)
    integer, intent(in) :: v
    at = m1rad_field_from(P(v, 1, 1, 1), P(v, 1, 1, 2), P(v, 1, 2, 1), P(v, 1, 1, 1), P(v + 1, 1, 1, 1))
  end function

end program

subroutine flat(context, where, i, j, k, site) bind(c)
  use m1rad_blocks
  implicit none
  type(c_ptr), value :: context
  integer(c_int), value :: where, i, j, k
  type(m1rad_site), intent(inout) :: site
  site%g = reshape([-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], [4, 4])
end subroutine
