# The same checks run on the exchange as we compile it, and as a host with -ffast-math does.
file(GLOB kernels solve*.cpp)
file(GLOB checks CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM checks ${kernels})

add_library(source_checks OBJECT ${checks})
target_link_libraries(source_checks PUBLIC m1rad::solver test_support m1rad_flags)

foreach(name source source_fast_math)
  add_executable(test_${name} ${kernels})
  target_link_libraries(test_${name} PRIVATE source_checks)
endforeach()
target_compile_options(test_source_fast_math PRIVATE -ffast-math)
target_link_options(test_source_fast_math PRIVATE -ffast-math)

add_test(NAME source COMMAND test_source)
add_test(NAME source_fast_math COMMAND test_source_fast_math "[exchange]~[exact]")
