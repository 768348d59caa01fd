# Programs written against releases 1.0 and 1.1. See README.md.
add_test(NAME frozen.untouched
         COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_SOURCE_DIR}/untouched.cmake)

# A new local name in the library may shadow one of these programs' global ones.
add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wno-error=shadow>)

# frozen_program(SOURCE LIBRARY [ARGUMENT...]), of the folder `frozen`. Its name gets the `prefix`.
function(frozen_program source library)
  cmake_path(GET source STEM name)
  string(PREPEND name "${prefix}")
  add_executable(frozen_${name} ${frozen}/${source})
  target_link_libraries(frozen_${name} PRIVATE ${library})
  if(source MATCHES "cpp$")
    target_link_libraries(frozen_${name} PRIVATE m1rad_unoptimised)
  endif()
  add_test(NAME frozen.${name} COMMAND frozen_${name} ${ARGN})
  set_tests_properties(frozen.${name} PROPERTIES ENVIRONMENT "${test_environment}")
endfunction()

set(frozen ${CMAKE_CURRENT_SOURCE_DIR}/1.0)
set(prefix "")
frozen_program(solver.cpp m1rad::solver) # the others that step link the driver, and compile sooner
frozen_program(own_policies.cpp m1rad::compiled)
frozen_program(opacities.cpp m1rad::solver)
frozen_program(host.cpp m1rad::m1rad)
frozen_program(from_c.c m1rad::c)
set_target_properties(frozen_host frozen_from_c PROPERTIES CXX_STANDARD 17 C_STANDARD 99)
if(CMAKE_Fortran_COMPILER_LOADED)
  frozen_program(from_fortran.f90 m1rad::fortran)
endif()
if(HDF5_FOUND)
  frozen_program(run.cpp m1rad::compiled)
  target_compile_definitions(frozen_run PRIVATE M1RAD_NO_XSIMD) # one Solver runs scalar code
  frozen_program(stored.cpp m1rad::compiled ${frozen})
endif()

# headers.cpp, once for each header.
file(STRINGS ${frozen}/headers.cpp cases REGEX "^#(el)?if defined")
list(TRANSFORM cases REPLACE ".*\\((.*)\\)" "\\1")
if(NOT HDF5_FOUND)
  list(FILTER cases EXCLUDE REGEX "^IO_")
endif()
add_library(frozen_headers OBJECT)
foreach(case IN LISTS cases)
  file(CONFIGURE OUTPUT ${case}.cpp CONTENT "#define ${case}\n#include \"${frozen}/headers.cpp\"\n")
  target_sources(frozen_headers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${case}.cpp)
endforeach()
target_link_libraries(frozen_headers PRIVATE m1rad::solver m1rad_unoptimised)
target_compile_definitions(frozen_headers PRIVATE M1RAD_NO_XSIMD M1RAD_COMPILED) # compiles sooner

# The folder's test_disc.py is found with the other Python tests.
set(frozen ${CMAKE_CURRENT_SOURCE_DIR}/1.1)
set(prefix 1.1.)
frozen_program(magnetised.cpp m1rad::compiled)
frozen_program(opacities.cpp m1rad::solver ${frozen}/tables)
frozen_program(host.cpp m1rad::m1rad)
frozen_program(block_from_c.c m1rad::c_block)
set_target_properties(frozen_1.1.host frozen_1.1.block_from_c
                      PROPERTIES CXX_STANDARD 17 C_STANDARD 99)
if(CMAKE_Fortran_COMPILER_LOADED)
  frozen_program(block_from_fortran.f90 m1rad::fortran_block)
endif()
if(HDF5_FOUND)
  frozen_program(transfer.cpp "m1rad::compiled;Eigen3::Eigen")
  target_sources(frozen_1.1.transfer PRIVATE ${frozen}/headers.cpp)
endif()
file(GLOB sources ${frozen}/*.cpp)
set_source_files_properties(${sources} PROPERTIES COMPILE_DEFINITIONS M1RAD_NO_XSIMD) # compiles sooner

get_directory_property(targets BUILDSYSTEM_TARGETS)
add_custom_target(frozen)
add_dependencies(frozen ${targets})
