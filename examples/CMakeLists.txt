find_package(CLI11 QUIET)
if(NOT CLI11_FOUND OR NOT HDF5_FOUND)
  message(WARNING "The examples are left out: they need CLI11 and HDF5. examples/run installs both.")
  return()
endif()

# The command line and the output, compiled once for all examples.
file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(example_support STATIC ${support})
target_include_directories(example_support PUBLIC .)
target_link_libraries(example_support PUBLIC m1rad::solver m1rad_flags PRIVATE CLI11::CLI11)

# What runs once compiles much sooner without optimisation.
list(FILTER support INCLUDE REGEX "(options|option_values|config_file|summary|tables)\\.cpp$")
set_source_files_properties(${support} PROPERTIES COMPILE_OPTIONS -O0)

m1rad_precompiled(example_headers m1rad_flags ${CMAKE_CURRENT_SOURCE_DIR}/support/driver.hpp
                  <m1rad/solver/solver.hpp>)
target_include_directories(example_headers PRIVATE .)

# An example's object does not wait for the support library, so the two compile side by side.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_library(${name}_object OBJECT ${source})
  target_include_directories(${name}_object PRIVATE .)
  target_link_libraries(${name}_object PRIVATE m1rad::solver m1rad_flags)
  target_precompile_headers(${name}_object REUSE_FROM example_headers)
  add_executable(${name})
  target_link_libraries(${name} PRIVATE ${name}_object example_support)
endforeach()
