# How our own tests, examples and benchmarks are compiled. None of this reaches a consumer.
option(M1RAD_NATIVE "Compile for this machine's vector units" ON)
option(M1RAD_WERROR "Treat warnings as errors" OFF)
option(M1RAD_SANITIZE "Compile with AddressSanitizer and UBSan" OFF)

if(NOT TARGET m1rad::solver)
  message(FATAL_ERROR "The tests, examples and benchmarks need fmt. tests/run installs what they "
                      "need. To configure the headers alone, use --preset headers.")
endif()

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Enough for a program that would take longer to optimise than it takes to run.
add_library(m1rad_unoptimised INTERFACE)
target_compile_definitions(m1rad_unoptimised INTERFACE
                           M1RAD_REFERENCE_DIR="${PROJECT_SOURCE_DIR}/examples/reference")
target_compile_options(m1rad_unoptimised INTERFACE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno
                       -ffp-contract=fast $<$<BOOL:${M1RAD_WERROR}>:-Werror>)

# GCC collects its garbage only beyond 600 MB, which saves a tenth of its time.
target_compile_options(m1rad_unoptimised INTERFACE
                       $<$<COMPILE_LANG_AND_ID:CXX,GNU>:--param=ggc-min-heapsize=600000>)

add_library(m1rad_flags INTERFACE)
target_link_libraries(m1rad_flags INTERFACE m1rad_unoptimised)

if(M1RAD_SANITIZE)
  set(m1rad_sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(m1rad_unoptimised INTERFACE ${m1rad_sanitizers} -O0 -g1)
  target_link_options(m1rad_unoptimised INTERFACE ${m1rad_sanitizers})
else()
  target_compile_options(m1rad_flags INTERFACE $<$<NOT:$<CONFIG:Debug>>:-O2>)
endif()

# For a program that runs for seconds. GCC then compiles a third sooner, and its code takes a
# seventh longer. It still fuses multiplications and additions, and gives up sooner on aliases.
add_library(m1rad_lightly_optimised INTERFACE)
target_link_libraries(m1rad_lightly_optimised INTERFACE m1rad_unoptimised)
if(NOT M1RAD_SANITIZE)
  set(m1rad_light_gcc -fexpensive-optimizations --param=sccvn-max-alias-queries-per-access=100
                      --param=dse-max-alias-queries-per-store=32 --param=ipa-max-aa-steps=500)
  target_compile_options(m1rad_lightly_optimised INTERFACE $<$<NOT:$<CONFIG:Debug>>:-O1>
                         "$<$<COMPILE_LANG_AND_ID:CXX,GNU>:${m1rad_light_gcc}>")
endif()

if(M1RAD_NATIVE)
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(-march=native M1RAD_HAS_MARCH_NATIVE)
  foreach(flags m1rad_flags m1rad_lightly_optimised)
    target_compile_options(${flags} INTERFACE $<$<BOOL:${M1RAD_HAS_MARCH_NATIVE}>:-march=native>)
  endforeach()
endif()

# Our programs link the driver, and the passes of the Solvers that examples/support/solvers.hpp
# lists. Their objects do not wait for either.
add_library(m1rad_programs INTERFACE)
target_link_libraries(m1rad_programs INTERFACE m1rad::solver)
target_compile_definitions(m1rad_programs INTERFACE M1RAD_COMPILED)
target_include_directories(m1rad_programs INTERFACE ${PROJECT_SOURCE_DIR}/examples)

# A library of nothing but these headers, precompiled with the flags of `library`. Reading them is
# a quarter of the time that a program takes to compile.
function(m1rad_precompiled name library)
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "")
  add_library(${name} OBJECT ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  target_link_libraries(${name} PRIVATE m1rad_programs ${library})
  target_precompile_headers(${name} PRIVATE ${ARGN})
endfunction()

# GCC 12's AVX-512 intrinsics initialise an operand with itself, and a precompiled header loses the
# pragmas that silence its warnings of that.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  include(CheckCXXSymbolExists)
  if(M1RAD_NATIVE AND M1RAD_HAS_MARCH_NATIVE)
    set(CMAKE_REQUIRED_FLAGS -march=native)
  endif()
  check_cxx_symbol_exists(__AVX512F__ cstddef M1RAD_HAS_NOISY_INTRINSICS)
  unset(CMAKE_REQUIRED_FLAGS)
endif()

function(m1rad_use_precompiled target headers)
  target_precompile_headers(${target} REUSE_FROM ${headers})
  if(M1RAD_HAS_NOISY_INTRINSICS)
    target_compile_options(${target} PRIVATE -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()
endfunction()

# One program for each of the SOURCES, by default all in the current folder. It is named after its
# source and linked to the libraries after LINK. Its object does not wait for those, so that they
# compile side by side. FLAGS stands in for m1rad_flags, and HEADERS names the precompiled ones.
function(m1rad_program_per_source prefix)
  cmake_parse_arguments(PARSE_ARGV 1 with "" "FLAGS;HEADERS" "LINK;SOURCES")
  if(NOT with_SOURCES)
    file(GLOB with_SOURCES CONFIGURE_DEPENDS *.cpp)
  endif()
  if(NOT with_FLAGS)
    set(with_FLAGS m1rad_flags)
  endif()
  foreach(source IN LISTS with_SOURCES)
    cmake_path(GET source STEM name)
    set(program ${prefix}${name})
    add_library(${program}_object OBJECT ${source})
    target_link_libraries(${program}_object PUBLIC m1rad_programs ${with_FLAGS})
    if(with_HEADERS)
      m1rad_use_precompiled(${program}_object ${with_HEADERS})
    endif()
    add_executable(${program})
    set_target_properties(${program} PROPERTIES OUTPUT_NAME ${name})
    target_link_libraries(${program} PRIVATE ${program}_object ${with_LINK})
    m1rad_link_solvers(${program} ${name})
  endforeach()
endfunction()

# A library solver_NAME for each of those Solvers.
set(list ${PROJECT_SOURCE_DIR}/examples/support/solvers.hpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${list})
file(STRINGS ${list} m1rad_solvers REGEX "^extern template")
list(TRANSFORM m1rad_solvers REPLACE ".*::(.*)>.*" "\\1")
m1rad_precompiled(solver_headers_optimised m1rad_flags ${list})
foreach(name IN LISTS m1rad_solvers)
  file(CONFIGURE OUTPUT solvers/${name}.cpp CONTENT
       "#include \"${list}\"\ntemplate struct m1rad::Compiled<example::schemes::${name}>;\n")
  add_library(solver_${name} STATIC EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/solvers/${name}.cpp)
  target_link_libraries(solver_${name} PRIVATE m1rad_programs m1rad_flags INTERFACE m1rad::compiled)
  m1rad_use_precompiled(solver_${name} solver_headers_optimised)
endforeach()

# Links a program to the Solvers that the variable solvers_of_NAME lists, or without one to all.
function(m1rad_link_solvers program name)
  set(solvers ${m1rad_solvers})
  if(DEFINED solvers_of_${name})
    set(solvers ${solvers_of_${name}})
  endif()
  list(TRANSFORM solvers PREPEND solver_)
  target_link_libraries(${program} PRIVATE ${solvers} m1rad::compiled)
endfunction()
