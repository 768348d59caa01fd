# m1rad::c and, in a project with Fortran, m1rad::fortran. The consumer compiles them from source,
# with its own flags, and only if it links them.
if(NOT CMAKE_CXX_COMPILER_LOADED)
  enable_language(CXX)
endif()

if(NOT TARGET m1rad_c)
  add_library(m1rad_c STATIC EXCLUDE_FROM_ALL ${m1rad_INCLUDE_DIR}/m1rad/host/m1rad_c.cpp)
  add_library(m1rad::c ALIAS m1rad_c)
  target_compile_features(m1rad_c PRIVATE cxx_std_17)
  target_include_directories(m1rad_c PUBLIC ${m1rad_INCLUDE_DIR})
  set_target_properties(m1rad_c PROPERTIES POSITION_INDEPENDENT_CODE ON)
endif()

if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET m1rad_fortran)
  add_library(m1rad_fortran STATIC EXCLUDE_FROM_ALL ${m1rad_INCLUDE_DIR}/m1rad/host/m1rad.f90)
  add_library(m1rad::fortran ALIAS m1rad_fortran)
  target_link_libraries(m1rad_fortran PUBLIC m1rad_c)
  target_include_directories(m1rad_fortran INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/m1rad_modules)
  set_target_properties(m1rad_fortran PROPERTIES POSITION_INDEPENDENT_CODE ON
                        Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/m1rad_modules)
endif()
