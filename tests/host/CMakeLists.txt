# The calls against independent formulas, the C interface, and the example's code against Solver.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
file(GLOB block_sources CONFIGURE_DEPENDS block/*.cpp)
add_executable(test_host ${sources} ${block_sources})
target_include_directories(test_host PRIVATE .)
list(FILTER block_sources EXCLUDE REGEX instance) # the one that holds the kernels
set_source_files_properties(${block_sources} c_interface.cpp eigen.cpp PROPERTIES COMPILE_OPTIONS -O0)
target_link_libraries(test_host PRIVATE m1rad::solver m1rad::c m1rad::c_block test_support
                      m1rad_lightly_optimised)
add_test(NAME host COMMAND test_host)

# A block from C and from Fortran.
add_executable(block_from_c ${PROJECT_SOURCE_DIR}/examples/host/block.c)
target_link_libraries(block_from_c PRIVATE m1rad::c_block m1rad_unoptimised)
add_test(NAME host.block_from_c COMMAND block_from_c)
if(CMAKE_Fortran_COMPILER)
  add_executable(block_from_fortran ${PROJECT_SOURCE_DIR}/examples/host/block.f90)
  target_link_libraries(block_from_fortran PRIVATE m1rad::fortran_block)
  if(M1RAD_SANITIZE)
    target_link_options(block_from_fortran PRIVATE ${m1rad_sanitizers})
  endif()
  add_test(NAME host.block_from_fortran COMMAND block_from_fortran)
endif()

# Each header alone, but for the inner parts of solver/, io/ and a block. Linking them all shows that none
# defines a symbol twice. What a host may include is compiled as C++17 without exceptions, and sees
# no dependency.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include
     ${PROJECT_SOURCE_DIR}/include/*.hpp ${PROJECT_SOURCE_DIR}/include/*.h)
list(REMOVE_ITEM headers m1rad/core/simd.hpp) # pack.hpp includes it where there is xsimd
list(REMOVE_ITEM headers m1rad/eigen.hpp) # eigen.cpp has it first
if(NOT HDF5_FOUND)
  list(FILTER headers EXCLUDE REGEX "^m1rad/io/")
endif()
add_library(host_headers OBJECT)
add_executable(all_headers)
foreach(header IN LISTS headers)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/alone/${header}.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "#include <${header}>\n")
  if(header MATCHES "^m1rad/((solver|diagnostics|io)/[^/]*|m1rad.hpp)$")
    target_sources(all_headers PRIVATE ${source})
  elseif(NOT header MATCHES "^m1rad/(solver|io|host/(c_)?block)/" OR header MATCHES "/block.hpp$")
    target_sources(host_headers PRIVATE ${source})
  endif()
  string(APPEND includes "#include <${header}>\n")
endforeach()
file(CONFIGURE OUTPUT together.cpp CONTENT "${includes}int main() {}\n")
target_sources(all_headers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/together.cpp)
set_target_properties(host_headers PROPERTIES CXX_STANDARD 17)
target_link_libraries(host_headers PRIVATE m1rad::m1rad m1rad_flags)
target_link_libraries(all_headers PRIVATE host_headers m1rad::solver m1rad_flags)
target_compile_options(host_headers PRIVATE -fno-exceptions)
target_compile_definitions(host_headers PUBLIC M1RAD_NO_XSIMD) # compiles sooner
add_test(NAME host.headers COMMAND all_headers)

# The reference cells, as a host that is built with -ffast-math solves them.
add_executable(fast_math_cells programs/cells.cpp)
target_link_libraries(fast_math_cells PRIVATE m1rad::solver m1rad_flags)
target_compile_options(fast_math_cells PRIVATE -ffast-math)
target_link_options(fast_math_cells PRIVATE -ffast-math)
add_test(NAME host.fast_math COMMAND fast_math_cells)

# Other compilers, and consumers outside the checkout. A test whose tool is missing is skipped.
foreach(name gcc clang nvcc macros pack_math unknown_processor hdf5_2 wrong_policies old_standard
             guide version archive git subdirectory kokkos)
  add_test(NAME host.${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check ${name})
  set_tests_properties(host.${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
