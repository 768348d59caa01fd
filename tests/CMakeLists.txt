find_package(Catch2 QUIET)
find_package(Eigen3 QUIET NO_MODULE)
if(NOT Catch2_FOUND OR NOT Eigen3_FOUND)
  message(WARNING "The tests are left out: they need Catch2 and Eigen. tests/run installs both.")
  return()
endif()

# What a Catch2 program links to, beside its flags.
add_library(test_support INTERFACE)
target_include_directories(test_support INTERFACE . ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(test_support INTERFACE Eigen3::Eigen)
target_compile_definitions(test_support INTERFACE EIGEN_DONT_VECTORIZE) # GCC 12 warns on AVX-512
if(TARGET Catch2::Catch2WithMain)
  target_link_libraries(test_support INTERFACE Catch2::Catch2WithMain)
else()
  file(CONFIGURE OUTPUT catch_main.cpp
       CONTENT "#define CATCH_CONFIG_MAIN\n#include <catch2/catch.hpp>\n")
  add_library(catch_main STATIC ${CMAKE_CURRENT_BINARY_DIR}/catch_main.cpp)
  target_link_libraries(catch_main PUBLIC Catch2::Catch2)
  target_link_libraries(test_support INTERFACE catch_main)
endif()

foreach(flags unoptimised lightly_optimised)
  m1rad_precompiled(${flags}_headers "test_support;m1rad_${flags}"
                    ${CMAKE_CURRENT_SOURCE_DIR}/support/catch.hpp ${PROJECT_SOURCE_DIR}/examples/support/solvers.hpp)
endforeach()

# Tests run side by side: one thread each unless they ask for more, and idle threads sleep.
set(test_environment OMP_NUM_THREADS=1 OMP_WAIT_POLICY=passive)

# The sanitizers build these two, and need not build every Solver.
set(solvers_of_opacity "")
set(solvers_of_io Gas CurvedGas CurvedGrey)
set(solvers_of_ordinates Slab ViscousLamp OrdinateSlab OrdinateLamp OrdinateMarshak SharpOrdinateGrey)
set(solvers_of_rays Lamp)
set(solvers_of_sharp SharpCurvedGas SharpCurvedGrey SharpCurvedMhd SharpMhd SharpMhdWave SharpSlab)

# One program for each folder, unless the folder has its own CMakeLists.txt.
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cpp */CMakeLists.txt)
list(TRANSFORM entries REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
list(REMOVE_ITEM folders fuzz support)
foreach(folder IN LISTS folders)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
    continue()
  endif()
  file(GLOB sources ${folder}/*.cpp)
  add_library(test_${folder}_objects OBJECT ${sources})
  set(flags lightly_optimised)
  if(folder STREQUAL io) # its tests take few steps
    set(flags unoptimised)
  endif()
  target_link_libraries(test_${folder}_objects PUBLIC m1rad_programs test_support m1rad_${flags})
  m1rad_use_precompiled(test_${folder}_objects ${flags}_headers)
  add_executable(test_${folder})
  target_link_libraries(test_${folder} PRIVATE test_${folder}_objects)
  m1rad_link_solvers(test_${folder} ${folder})
  add_test(NAME ${folder} COMMAND test_${folder})
  set_tests_properties(${folder} PROPERTIES ENVIRONMENT "${test_environment}")
endforeach()

# One test for each Python file. They run the examples, as a user does.
if(NOT TARGET example_support)
  return()
endif()
execute_process(COMMAND bash -c "source \"$0\" && find_python pytest h5py matplotlib astropy"
                        ${PROJECT_SOURCE_DIR}/cmake/setup.sh
                OUTPUT_VARIABLE python OUTPUT_STRIP_TRAILING_WHITESPACE)
if(NOT python)
  message(WARNING "The examples are not tested: no Python has pytest, h5py, matplotlib and astropy.")
  return()
endif()
list(APPEND test_environment M1RAD_BUILD_DIR=${PROJECT_BINARY_DIR})
if(M1RAD_MPI AND MPI_CXX_FOUND)
  list(APPEND test_environment M1RAD_MPIEXEC=${MPIEXEC_EXECUTABLE})
endif()
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py
     frozen/*/test_*.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE "/test_(.*)\\.py" ".\\1" name ${script})
  string(REPLACE / . name ${name})
  add_test(NAME ${name} COMMAND ${python} -B -m pytest ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${test_environment}")
endforeach()
# Its ranks wait for each other, which takes five times as long beside a busy core. It starts
# first, so that no core idles until both are free.
set_tests_properties(runs.same_bits PROPERTIES PROCESSORS 2 COST 100)
