find_package(CLI11 QUIET)
if(NOT CLI11_FOUND OR NOT HDF5_FOUND)
  message(WARNING "The examples are left out: they need CLI11 and HDF5. examples/run installs both.")
  return()
endif()

include_directories(.)

# The command line and the output, compiled once for all examples.
file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(example_support STATIC ${support})
target_link_libraries(example_support PUBLIC m1rad::solver m1rad_flags PRIVATE CLI11::CLI11)

# What runs once compiles much sooner without optimisation.
list(FILTER support INCLUDE REGEX "(options|option_values|config_file|summary|tables)\\.cpp$")
set_source_files_properties(${support} PROPERTIES COMPILE_OPTIONS -O0)

m1rad_precompiled(example_headers m1rad_flags ${CMAKE_CURRENT_SOURCE_DIR}/support/driver.hpp
                  <m1rad/solver/solver.hpp>)

m1rad_program_per_source("" HEADERS example_headers LINK example_support)
