! The Fortran 2018 module over m1rad_block.h, whose types and calls it has. Compile m1rad.f90, this
! file, m1rad_c.cpp and m1rad_block.cpp, and link them. See docs/api-host.md.
module m1rad_blocks
  use, intrinsic :: iso_c_binding
  use m1rad
  implicit none

  integer(c_int), parameter :: m1rad_centre = 3, m1rad_mirror = 0, m1rad_outflow = 1, &
    m1rad_floor = 256, m1rad_cold_gas = 512, m1rad_entropy_fallback = 1024

  type, bind(c) :: m1rad_field
    type(c_ptr) :: data = c_null_ptr
    integer(c_ptrdiff_t) :: stride(3) = 0, component = 0
  end type

  type, bind(c) :: m1rad_primitive_fields
    type(m1rad_field) :: rho = m1rad_field(), thermal = m1rad_field(), u = m1rad_field()
    type(m1rad_field) :: B = m1rad_field(), radiation = m1rad_field()
  end type

  type, bind(c) :: m1rad_conserved_fields
    type(m1rad_field) :: mass = m1rad_field(), energy = m1rad_field(), momentum = m1rad_field()
    type(m1rad_field) :: B = m1rad_field(), radiation = m1rad_field(), entropy = m1rad_field()
  end type

  type, bind(c) :: m1rad_face_fields
    type(m1rad_field) :: radiation = m1rad_field(), trapped_speed = m1rad_field()
    type(m1rad_field) :: mass = m1rad_field(), entropy = m1rad_field()
  end type

  type, bind(c) :: m1rad_fields
    type(m1rad_primitive_fields) :: primitives
    type(m1rad_conserved_fields) :: conserved
    type(m1rad_face_fields) :: fluxes(0:2)
    type(m1rad_field) :: source, handed, flags
  end type

  type, bind(c) :: m1rad_tally
    integer(c_long_long) :: exchanges = 0, first_order = 0, limited_source = 0, safe_path = 0
    integer(c_long_long) :: outside_table = 0, flux_limited = 0, radiation_repaired = 0
    integer(c_long_long) :: gas_repaired = 0, approximate = 0, invalid_input = 0, failed = 0
    integer(c_long_long) :: floor = 0, cold_gas = 0, entropy_fallback = 0
    real(c_double) :: added_mass = 0, added_energy = 0, courant = 0
  end type

  type, bind(c) :: m1rad_table
    integer(c_int) :: rho_count = 0, T_count = 0
    type(c_ptr) :: rho = c_null_ptr, T = c_null_ptr
    type(c_ptr) :: absorption = c_null_ptr, extinction = c_null_ptr
  end type

  type, bind(c) :: m1rad_block_options
    type(m1rad_options) :: radiation = m1rad_options()
    real(c_double) :: klein_nishina = 0, relativistic_compton = 0, synchrotron = 0
    real(c_double) :: bremsstrahlung = 0, helium = 0
    type(m1rad_table) :: table = m1rad_table()
    integer(c_int) :: photons = 0, viscous = 0, cells(3) = 0, ghosts = 0
    real(c_double) :: spacing(3) = 0
    type(c_ptr) :: edges(3) = c_null_ptr
    real(c_double) :: lorentz_ceiling = 0, b2_over_rho = 0, b2_over_p = 0, theta = 0
    real(c_double) :: viscosity = 0, least_length = 0
  end type

  type, bind(c) :: m1rad_site
    real(c_double) :: g(0:3, 0:3), weight, size
  end type

  type, bind(c) :: m1rad_slice
    real(c_double) :: lapse, shift(3), metric(6), curvature(6)
  end type

  abstract interface
    subroutine m1rad_site_function(context, where, i, j, k, site) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int), value :: where, i, j, k
      type(m1rad_site), intent(inout) :: site
    end subroutine

    subroutine m1rad_slice_function(context, where, i, j, k, slice) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int), value :: where, i, j, k
      type(m1rad_slice), intent(inout) :: slice
    end subroutine
  end interface

  interface
    subroutine m1rad_block_destroy(block) bind(c)
      import
      type(c_ptr), value :: block
    end subroutine

    real(c_double) function m1rad_block_a_rad(block) bind(c)
      import
      type(c_ptr), value :: block
    end function

    integer(c_int) function m1rad_block_set_metric(block, site_at, context) bind(c)
      import
      type(c_ptr), value :: block
      procedure(m1rad_site_function) :: site_at
      type(c_ptr), value :: context
    end function

    integer(c_int) function m1rad_block_set_slices(block, slice_at, context) bind(c)
      import
      type(c_ptr), value :: block
      procedure(m1rad_slice_function) :: slice_at
      type(c_ptr), value :: context
    end function

    integer(c_int) function m1rad_block_set_floors(block, floors) bind(c)
      import
      type(c_ptr), value :: block
      type(m1rad_field), value :: floors
    end function

    integer(c_int) function m1rad_block_set_radii(block, radii) bind(c)
      import
      type(c_ptr), value :: block
      type(m1rad_field), value :: radii
    end function

    integer(c_int) function m1rad_block_fluxes(block, fields, dt, tally) bind(c)
      import
      type(c_ptr), value :: block
      type(m1rad_fields), intent(in) :: fields
      real(c_double), value :: dt
      type(m1rad_tally), intent(inout), optional :: tally
    end function

    integer(c_int) function m1rad_block_entropy_fluxes(block, fields) bind(c)
      import
      type(c_ptr), value :: block
      type(m1rad_fields), intent(in) :: fields
    end function

    integer(c_int) function m1rad_block_add_source(block, fields, dt) bind(c)
      import
      type(c_ptr), value :: block
      type(m1rad_fields), intent(in) :: fields
      real(c_double), value :: dt
    end function

    integer(c_int) function m1rad_block_exchange(block, fields, dt, carry, tally) bind(c)
      import
      type(c_ptr), value :: block
      type(m1rad_fields), intent(in) :: fields
      real(c_double), value :: dt, carry
      type(m1rad_tally), intent(inout), optional :: tally
    end function

    integer(c_int) function m1rad_block_invert(block, fields, lower, upper, tally) bind(c)
      import
      type(c_ptr), value :: block
      type(m1rad_fields), intent(in) :: fields
      integer(c_int), intent(in) :: lower(3), upper(3)
      type(m1rad_tally), intent(inout), optional :: tally
    end function

    integer(c_int) function m1rad_block_fill_ghosts(block, fields, axis, upper, kind) bind(c)
      import
      type(c_ptr), value :: block
      type(m1rad_fields), intent(in) :: fields
      integer(c_int), value :: axis, upper, kind
    end function

    integer(c_int) function m1rad_block_time_step(block, courant, dt) bind(c)
      import
      type(c_ptr), value :: block
      real(c_double), value :: courant
      real(c_double), intent(out) :: dt
    end function

    integer(c_int) function m1rad_block_luminosity(block, axis, index, luminosity) bind(c)
      import
      type(c_ptr), value :: block
      integer(c_int), value :: axis, index
      real(c_double), intent(out) :: luminosity
    end function

    integer(c_int) function m1rad_block_optical_depth(block, fields, axis, upper, depth) bind(c)
      import
      type(c_ptr), value :: block
      type(m1rad_fields), intent(in) :: fields
      integer(c_int), value :: axis, upper
      type(m1rad_field), value :: depth
    end function
  end interface

  procedure(m1rad_block_entropy_fluxes), bind(c) :: m1rad_block_to_conserved, m1rad_block_share_pressure

contains

  ! The result is null if the options are wrong, and `error` then says why.
  type(c_ptr) function m1rad_block_create(options, error) result(block)
    type(m1rad_block_options), intent(in) :: options
    character(:), allocatable, intent(out), optional :: error
    type(c_ptr) :: text
    interface
      type(c_ptr) function create(options, error) bind(c, name='m1rad_block_create')
        import
        type(m1rad_block_options), intent(in) :: options
        type(c_ptr), intent(out) :: error
      end function
    end interface
    block = create(options, text)
    if (present(error)) error = m1rad_detail_text(text)
  end function

  ! Empty if there is none.
  function m1rad_block_error(block) result(error)
    type(c_ptr), intent(in) :: block
    character(:), allocatable :: error
    interface
      type(c_ptr) function error_of(block) bind(c, name='m1rad_block_error')
        import
        type(c_ptr), value :: block
      end function
    end interface
    error = m1rad_detail_text(error_of(block))
  end function

  ! Empty if there is none.
  function m1rad_block_warning(options) result(warning)
    type(m1rad_block_options), intent(in) :: options
    character(:), allocatable :: warning
    interface
      type(c_ptr) function warning_of(options) bind(c, name='m1rad_block_warning')
        import
        type(m1rad_block_options), intent(in) :: options
      end function
    end interface
    warning = m1rad_detail_text(warning_of(options))
  end function

  ! The field of a section a(i, j, k, components) of an array with the target attribute. With
  ! cells_last, of a(components, i, j, k).
  type(m1rad_field) function m1rad_field_view(a, cells_last) result(field)
    real(c_double), target :: a(:, :, :, :)
    logical, intent(in), optional :: cells_last
    type(m1rad_array) :: along(4)
    field = m1rad_field()
    if (size(a) == 0) return
    along = [m1rad_view(a(:, 1, 1, 1)), m1rad_view(a(1, :, 1, 1)), m1rad_view(a(1, 1, :, 1)), &
             m1rad_view(a(1, 1, 1, :))]
    if (present(cells_last)) then
      if (cells_last) along = cshift(along, 1)
    end if
    field = m1rad_field(along(1)%data, along(1:3)%stride, along(4)%stride)
  end function

  ! The field of any layout, from its first element and the next along i, j, k and the components.
  type(m1rad_field) function m1rad_field_from(first, next_i, next_j, next_k, next_component) result(field)
    real(c_double), target :: first, next_i, next_j, next_k, next_component
    integer(c_intptr_t) :: at(5)
    at = transfer([c_loc(first), c_loc(next_i), c_loc(next_j), c_loc(next_k), c_loc(next_component)], at)
    at = (at - at(1)) / c_sizeof(first)
    field = m1rad_field(c_loc(first), at(2:4), at(5))
  end function

end module
