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
list(FILTER support INCLUDE REGEX "(options|option_values|config_file|folder|summary|tables)\\.cpp$")
set_source_files_properties(${support} PROPERTIES COMPILE_OPTIONS -O0)

# Full optimisation would add more to the compilation of these than it takes from their run.
set(sources_lightly_optimised
    alfven_wave.cpp cell_exchange.cpp double_shadow.cpp glowing_ring.cpp hydro_shock_tube.cpp
    light_beam.cpp linear_wave.cpp magnetised_blast.cpp marshak_wave.cpp mhd_shock_tube.cpp
    opacity_table.cpp polish_doughnut.cpp radiating_sphere.cpp relaxation.cpp shadow.cpp
    thick_pulse.cpp)
file(GLOB sources_flags CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(REMOVE_ITEM sources_flags ${sources_lightly_optimised})

foreach(kind flags lightly_optimised)
  m1rad_precompiled(example_headers_${kind} m1rad_${kind}
                    ${CMAKE_CURRENT_SOURCE_DIR}/support/driver.hpp <m1rad/solver/solver.hpp>)
  m1rad_program_per_source("" SOURCES ${sources_${kind}} FLAGS m1rad_${kind}
                           HEADERS example_headers_${kind} LINK example_support)
endforeach()
