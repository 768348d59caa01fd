! The Fortran 2018 module over the C interface. Its types and calls are those of m1rad.h and
! arrays.h. Compile this file and m1rad_c.cpp, and link both. See docs/api-host.md.
module m1rad
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: m1rad_create, m1rad_destroy, m1rad_a_rad, m1rad_warning, m1rad_view, m1rad_tensor_view
  public :: m1rad_to_conserved, m1rad_to_primitives, m1rad_flux, m1rad_source, m1rad_exchange
  public :: m1rad_to_fluid_frame, m1rad_from_fluid_frame, m1rad_opacity_function, m1rad_detail_text

  integer(c_int), parameter, public :: m1rad_ok = 0, m1rad_safe_path = 1, m1rad_outside_table = 2, &
    m1rad_flux_limited = 4, m1rad_radiation_repaired = 8, m1rad_gas_repaired = 16, &
    m1rad_approximate = 32, m1rad_invalid_input = 64, m1rad_failed = 128, m1rad_unusable = 192
  integer(c_int), parameter, public :: m1rad_m1 = 0, m1rad_eddington = 1, &
    m1rad_internal_energy = 0, m1rad_pressure = 1, &
    m1rad_without_rest_mass = 0, m1rad_with_rest_mass = 1

  type, bind(c), public :: m1rad_options
    integer(c_int) :: closure = 0, thermal = 0, energy = 0
    real(c_double) :: gamma = 0, a_rad = 0, solar_masses = 0, density_scale = 0, mu = 0
    real(c_double) :: absorption_per_length = 0, scattering_per_length = 0
    real(c_double) :: absorption_per_mass = 0, scattering_per_mass = 0
    real(c_double) :: thomson = 0, compton = 0, free_free = 0
    type(c_funptr) :: opacity = c_null_funptr
    type(c_ptr) :: context = c_null_ptr
  end type

  type, bind(c), public :: m1rad_array
    type(c_ptr) :: data = c_null_ptr
    integer(c_ptrdiff_t) :: stride = 0, component = 0
  end type

  type, bind(c), public :: m1rad_tensor
    type(c_ptr) :: data = c_null_ptr
    integer(c_ptrdiff_t) :: stride = 0, component = 0
    integer(c_int) :: packed = 0
  end type

  type, bind(c), public :: m1rad_geometry
    type(m1rad_tensor) :: metric, weight = m1rad_tensor()
  end type

  type, bind(c), public :: m1rad_curvature
    type(m1rad_tensor) :: connection = m1rad_tensor(), derivatives = m1rad_tensor()
  end type

  type, bind(c), public :: m1rad_primitives
    type(m1rad_array) :: rho, thermal, u, radiation
  end type

  type, bind(c), public :: m1rad_conserved
    type(m1rad_array) :: mass, energy, momentum, B = m1rad_array(), radiation
  end type

  type, bind(c), public :: m1rad_faces
    integer(c_int) :: direction
    type(m1rad_tensor) :: spacing
    type(m1rad_primitives) :: left, right
    type(m1rad_array) :: fluid_frame = m1rad_array()
    integer(c_ptrdiff_t) :: along = 0
  end type

  type, bind(c), public :: m1rad_fluxes
    type(m1rad_array) :: radiation, speed = m1rad_array(), trapped_speed = m1rad_array()
  end type

  ! The view of a section a(cells) or a(cells, components) of an array with the target attribute.
  ! With cells_last, of a(components, cells).
  interface m1rad_view
    module procedure view_of_numbers, view_of_vectors
  end interface

  abstract interface
    subroutine m1rad_opacity_function(context, rho, T, T_rad, absorption, extinction) bind(c)
      import
      type(c_ptr), value :: context
      real(c_double), value :: rho, T, T_rad
      real(c_double), intent(out) :: absorption, extinction
    end subroutine
  end interface

  interface
    type(c_ptr) function create(options, error) bind(c, name='m1rad_create')
      import
      type(m1rad_options), intent(in) :: options
      type(c_ptr), intent(out) :: error
    end function

    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function

    subroutine m1rad_destroy(radiation) bind(c)
      import
      type(c_ptr), value :: radiation
    end subroutine

    real(c_double) function m1rad_a_rad(radiation) bind(c)
      import
      type(c_ptr), value :: radiation
    end function

    integer(c_int) function m1rad_to_conserved(radiation, count, geometry, &
        primitives, conserved) bind(c)
      import
      type(c_ptr), value :: radiation
      integer(c_int), value :: count
      type(m1rad_geometry), value :: geometry
      type(m1rad_array), value :: primitives, conserved
    end function

    integer(c_int) function m1rad_to_primitives(radiation, count, geometry, &
        conserved, primitives, statuses) bind(c)
      import
      type(c_ptr), value :: radiation
      integer(c_int), value :: count
      type(m1rad_geometry), value :: geometry
      type(m1rad_array), value :: conserved, primitives
      integer(c_int), intent(out), optional :: statuses(*)
    end function

    integer(c_int) function m1rad_flux(radiation, count, geometry, &
        faces, fluxes) bind(c)
      import
      type(c_ptr), value :: radiation
      integer(c_int), value :: count
      type(m1rad_geometry), value :: geometry
      type(m1rad_faces), value :: faces
      type(m1rad_fluxes), value :: fluxes
    end function

    integer(c_int) function m1rad_source(radiation, count, geometry, &
        primitives, curvature, sources) bind(c)
      import
      type(c_ptr), value :: radiation
      integer(c_int), value :: count
      type(m1rad_geometry), value :: geometry
      type(m1rad_primitives), value :: primitives
      type(m1rad_curvature), value :: curvature
      type(m1rad_array), value :: sources
    end function

    integer(c_int) function m1rad_exchange(radiation, count, geometry, &
        conserved, primitives, dt, handed, statuses) bind(c)
      import
      type(c_ptr), value :: radiation
      integer(c_int), value :: count
      type(m1rad_geometry), value :: geometry
      type(m1rad_conserved), value :: conserved
      type(m1rad_primitives), value :: primitives
      real(c_double), value :: dt
      type(m1rad_array), value :: handed
      integer(c_int), intent(out), optional :: statuses(*)
    end function

    integer(c_int) function m1rad_to_fluid_frame(radiation, count, geometry, &
        primitives, fluid_frame) bind(c)
      import
      type(c_ptr), value :: radiation
      integer(c_int), value :: count
      type(m1rad_geometry), value :: geometry
      type(m1rad_primitives), value :: primitives
      type(m1rad_array), value :: fluid_frame
    end function

    integer(c_int) function m1rad_from_fluid_frame(radiation, count, geometry, &
        fluid_frame, primitives) bind(c)
      import
      type(c_ptr), value :: radiation
      integer(c_int), value :: count
      type(m1rad_geometry), value :: geometry
      type(m1rad_array), value :: fluid_frame
      type(m1rad_primitives), value :: primitives
    end function
  end interface

contains

  ! The result is null if the options are wrong, and `error` then says why.
  type(c_ptr) function m1rad_create(options, error) result(radiation)
    type(m1rad_options), intent(in) :: options
    character(:), allocatable, intent(out), optional :: error
    type(c_ptr) :: text
    radiation = create(options, text)
    if (present(error)) error = m1rad_detail_text(text)
  end function

  ! Empty if there is none.
  function m1rad_warning(options) result(warning)
    type(m1rad_options), intent(in) :: options
    character(:), allocatable :: warning
    interface
      type(c_ptr) function warning_of(options) bind(c, name='m1rad_warning')
        import
        type(m1rad_options), intent(in) :: options
      end function
    end interface
    warning = m1rad_detail_text(warning_of(options))
  end function

  function m1rad_detail_text(text) result(string)
    type(c_ptr), intent(in) :: text
    character(:), allocatable :: string
    character(kind=c_char), pointer :: letters(:)
    string = ''
    if (.not. c_associated(text)) return
    call c_f_pointer(text, letters, [strlen(text)])
    string = transfer(letters, repeat(' ', size(letters)))
  end function

  type(m1rad_tensor) function m1rad_tensor_view(view, packed)
    type(m1rad_array), intent(in) :: view
    logical, intent(in), optional :: packed
    m1rad_tensor_view = m1rad_tensor(view%data, view%stride, view%component)
    if (present(packed)) m1rad_tensor_view%packed = merge(1, 0, packed)
  end function

  ! One number serves every cell.
  type(m1rad_array) function view_of_numbers(a) result(view)
    real(c_double), target :: a(:)
    view = m1rad_array()
    if (size(a) == 0) return
    view%data = c_loc(a(1))
    view%stride = (transfer(c_loc(a(min(2, size(a)))), 0_c_intptr_t) &
                   - transfer(view%data, 0_c_intptr_t)) / c_sizeof(a(1))
  end function

  type(m1rad_array) function view_of_vectors(a, cells_last) result(view)
    real(c_double), target :: a(:, :)
    logical, intent(in), optional :: cells_last
    type(m1rad_array) :: first, second
    view = m1rad_array()
    if (size(a) == 0) return
    first = view_of_numbers(a(:, 1))
    second = view_of_numbers(a(1, :))
    view = m1rad_array(first%data, first%stride, second%stride)
    if (.not. present(cells_last)) return
    if (cells_last) view = m1rad_array(first%data, second%stride, first%stride)
  end function

end module
