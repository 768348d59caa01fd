# Devices without a GPU: the stand-in, Kokkos on the CPU, and the compilers for CUDA and HIP.
include_directories(.. ${PROJECT_SOURCE_DIR}/benchmarks)
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT M1RAD_SANITIZE)
  add_executable(test_gpu guards.cpp pack.cpp solver.cpp stand_in.cpp)
  target_link_libraries(test_gpu PRIVATE m1rad_programs test_support m1rad_lightly_optimised
                        solver_Disc solver_PhotonDisc solver_SharpDisc solver_CurvedMhd
                        solver_OrdinateDisc)
  m1rad_use_precompiled(test_gpu lightly_optimised_headers)
  add_test(NAME gpu COMMAND test_gpu)
  set_tests_properties(gpu PROPERTIES ENVIRONMENT "${test_environment}")
endif()

# Debian's Kokkos is a part of Trilinos.
find_path(M1RAD_KOKKOS_DIR Kokkos_Core.hpp PATH_SUFFIXES trilinos)
find_library(M1RAD_KOKKOS_LIBRARY NAMES kokkoscore trilinos_kokkoscore)
if(M1RAD_KOKKOS_DIR AND M1RAD_KOKKOS_LIBRARY)
  add_executable(on_kokkos kokkos.cpp)
  target_include_directories(on_kokkos SYSTEM PRIVATE ${M1RAD_KOKKOS_DIR})
  target_link_libraries(on_kokkos PRIVATE m1rad_programs m1rad_unoptimised
                        solver_CurvedMhd ${M1RAD_KOKKOS_LIBRARY})
  add_test(NAME gpu.kokkos COMMAND on_kokkos)
  set_tests_properties(gpu.kokkos PROPERTIES ENVIRONMENT "${test_environment}")
endif()

foreach(name cuda opacities)
  add_test(NAME gpu.${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check ${name})
  set_tests_properties(gpu.${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()

# tests/gpu/run builds this. Here it is for the linter.
add_library(on_card OBJECT EXCLUDE_FROM_ALL cuda/main.cpp)
target_link_libraries(on_card PRIVATE m1rad_programs m1rad_unoptimised)
