cmake_minimum_required(VERSION 3.21...4.3)

file(STRINGS include/m1rad/version.hpp m1rad_release REGEX "^#define M1RAD_VERSION_[A-Z]+ [0-9]+$")
list(TRANSFORM m1rad_release REPLACE ".* " "")
list(JOIN m1rad_release . m1rad_release)
project(m1rad VERSION ${m1rad_release} LANGUAGES CXX
        DESCRIPTION "General-relativistic radiation hydrodynamics with the M1 closure")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/m1rad/version.hpp)

include(GNUInstallDirs)

option(M1RAD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(M1RAD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(M1RAD_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})

# The physics of one cell, and the calls for host codes. It brings no dependency and no flag.
add_library(m1rad INTERFACE)
add_library(m1rad::m1rad ALIAS m1rad)
target_compile_features(m1rad INTERFACE cxx_std_17)
target_include_directories(m1rad INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

include(cmake/solver.cmake)

if(M1RAD_TESTS OR M1RAD_EXAMPLES OR M1RAD_BENCHMARKS)
  include(cmake/programs.cmake)
endif()
if(M1RAD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(M1RAD_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
if(M1RAD_TESTS)
  enable_language(C)
  include(CheckLanguage)
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
  endif()
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/packaging.cmake OPTIONAL)
