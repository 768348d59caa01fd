find_package(benchmark QUIET)
if(NOT benchmark_FOUND)
  message(WARNING "The benchmarks are left out: they need Google Benchmark.")
  return()
endif()

include_directories(. ${PROJECT_SOURCE_DIR}/examples ${PROJECT_SOURCE_DIR}/tests)
link_libraries(benchmark::benchmark_main)
m1rad_program_per_source(benchmark_)
