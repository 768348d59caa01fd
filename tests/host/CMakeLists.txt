# The calls against independent formulas, the C interface, and the example's code against Solver.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
file(GLOB block_sources CONFIGURE_DEPENDS block/*.cpp)
add_executable(test_host ${sources} ${block_sources})
target_include_directories(test_host PRIVATE .)
list(FILTER block_sources EXCLUDE REGEX instance) # the one that holds the kernels
set_source_files_properties(${block_sources} c_interface.cpp eigen.cpp PROPERTIES COMPILE_OPTIONS -O0)
target_link_libraries(test_host PRIVATE m1rad_programs solver_Gas m1rad::c m1rad::c_block test_support
                      m1rad_lightly_optimised)
add_test(NAME host COMMAND test_host)

# A block from C and from Fortran.
add_executable(block_from_c ${PROJECT_SOURCE_DIR}/examples/host/block.c)
target_link_libraries(block_from_c PRIVATE m1rad::c_block m1rad_unoptimised)
add_test(NAME host.block_from_c COMMAND block_from_c)
if(CMAKE_Fortran_COMPILER)
  add_executable(block_from_fortran ${PROJECT_SOURCE_DIR}/examples/host/block.f90)
  add_executable(block_calls_from_fortran programs/block_calls.f90)
  foreach(program block_from_fortran block_calls_from_fortran)
    target_link_libraries(${program} PRIVATE m1rad::fortran_block)
    if(M1RAD_SANITIZE)
      target_link_options(${program} PRIVATE ${m1rad_sanitizers})
    endif()
    add_test(NAME host.${program} COMMAND ${program})
  endforeach()
endif()

add_subdirectory(headers)

# The reference cells, as a host that is built with -ffast-math solves them.
add_executable(fast_math_cells programs/cells.cpp)
target_link_libraries(fast_math_cells PRIVATE m1rad::solver m1rad_flags)
target_include_directories(fast_math_cells PRIVATE ${PROJECT_SOURCE_DIR}/examples)
target_compile_options(fast_math_cells PRIVATE -ffast-math)
target_link_options(fast_math_cells PRIVATE -ffast-math)
add_test(NAME host.fast_math COMMAND fast_math_cells)

# Other compilers, and consumers outside the checkout. A test whose tool is missing is skipped.
foreach(name gcc clang nvcc macros pack_math unknown_processor hdf5_2 wrong_policies old_standard
             misspelt_hook guide version archive git subdirectory kokkos)
  add_test(NAME host.${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check ${name})
  set_tests_properties(host.${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
