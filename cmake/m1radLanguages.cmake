# m1rad::c and m1rad::c_block, and in a project with Fortran m1rad::fortran and m1rad::fortran_block.
# The consumer compiles them from source, with its own flags, and only if it links them.
if(NOT CMAKE_CXX_COMPILER_LOADED)
  enable_language(CXX)
endif()

function(m1rad_c_library name source)
  add_library(m1rad_${name} STATIC EXCLUDE_FROM_ALL ${m1rad_INCLUDE_DIR}/m1rad/host/${source})
  add_library(m1rad::${name} ALIAS m1rad_${name})
  target_compile_features(m1rad_${name} PRIVATE cxx_std_17)
  target_include_directories(m1rad_${name} PUBLIC ${m1rad_INCLUDE_DIR})
  set_target_properties(m1rad_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
endfunction()

# It links to the further arguments.
function(m1rad_fortran_library name source)
  add_library(m1rad_${name} STATIC EXCLUDE_FROM_ALL ${m1rad_INCLUDE_DIR}/m1rad/host/${source})
  add_library(m1rad::${name} ALIAS m1rad_${name})
  target_link_libraries(m1rad_${name} PUBLIC ${ARGN})
  target_include_directories(m1rad_${name} INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/m1rad_modules)
  set_target_properties(m1rad_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON
                        Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/m1rad_modules)
endfunction()

if(NOT TARGET m1rad_c)
  m1rad_c_library(c m1rad_c.cpp)
  m1rad_c_library(c_block c_block/m1rad_block.cpp)
endif()

if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET m1rad_fortran)
  m1rad_fortran_library(fortran m1rad.f90 m1rad_c)
  m1rad_fortran_library(fortran_block c_block/m1rad_block.f90 m1rad_fortran m1rad_c_block)
endif()

# m1rad::compiled is m1rad::solver with its driver compiled once, for programs with many Solvers.
if(TARGET m1rad::solver AND NOT TARGET m1rad_compiled)
  add_library(m1rad_compiled STATIC EXCLUDE_FROM_ALL ${m1rad_INCLUDE_DIR}/m1rad/solver/driver/driver.cpp)
  add_library(m1rad::compiled ALIAS m1rad_compiled)
  target_link_libraries(m1rad_compiled PUBLIC m1rad::solver)
  target_compile_definitions(m1rad_compiled PUBLIC M1RAD_COMPILED)
  set_target_properties(m1rad_compiled PROPERTIES POSITION_INDEPENDENT_CODE ON)
endif()
