# All headers together, and each alone. What a host may include is compiled as C++17 without
# exceptions, and sees no dependency.
file(GLOB_RECURSE all CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include
     ${PROJECT_SOURCE_DIR}/include/*.hpp ${PROJECT_SOURCE_DIR}/include/*.h)
list(REMOVE_ITEM all m1rad/core/simd.hpp) # pack.hpp includes it where there is xsimd
list(REMOVE_ITEM all m1rad/eigen.hpp m1rad/kokkos.hpp) # eigen.cpp and gpu/kokkos.cpp have them first
if(NOT HDF5_FOUND)
  list(FILTER all EXCLUDE REGEX "^m1rad/io/")
endif()

add_library(as_host INTERFACE)
target_link_libraries(as_host INTERFACE m1rad::m1rad m1rad_flags)
target_compile_options(as_host INTERFACE -fno-exceptions)
target_compile_definitions(as_host INTERFACE M1RAD_NO_XSIMD) # compiles sooner
add_library(as_solver INTERFACE)
target_link_libraries(as_solver INTERFACE m1rad::solver m1rad_flags)
target_compile_definitions(as_solver INTERFACE M1RAD_NO_XSIMD)

foreach(user host solver)
  add_library(${user}_headers OBJECT)
  add_library(${user}_headers_alone OBJECT EXCLUDE_FROM_ALL)
  target_link_libraries(${user}_headers PRIVATE as_${user})
  target_link_libraries(${user}_headers_alone PRIVATE as_${user})
endforeach()
set_target_properties(host_headers host_headers_alone PROPERTIES CXX_STANDARD 17)

# The inner parts of solver/, diagnostics/, io/ and a block do not stand alone.
foreach(header IN LISTS all)
  set(line "#include <${header}>\n")
  string(APPEND solver_lines "${line}")
  set(source ${CMAKE_CURRENT_BINARY_DIR}/alone/${header}.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "${line}")
  if(header MATCHES "^m1rad/((solver|diagnostics|problems|io)/[^/]*|m1rad.hpp)$")
    target_sources(solver_headers_alone PRIVATE ${source})
  elseif(NOT header MATCHES "^m1rad/(solver|diagnostics|io|block|host/(c_)?block)/" OR header MATCHES "/block.hpp$")
    target_sources(host_headers_alone PRIVATE ${source})
    string(APPEND host_lines "${line}")
  endif()
endforeach()

# CI builds this, which `all` leaves out.
add_custom_target(headers_alone)
add_dependencies(headers_alone host_headers_alone solver_headers_alone)

# Linking each header twice shows that none defines a symbol twice.
foreach(user host solver)
  file(CONFIGURE OUTPUT ${user}.cpp CONTENT "${${user}_lines}")
  target_sources(${user}_headers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${user}.cpp)
endforeach()
file(CONFIGURE OUTPUT main.cpp CONTENT "${solver_lines}int main() {}\n")
add_executable(all_headers ${CMAKE_CURRENT_BINARY_DIR}/main.cpp)
target_link_libraries(all_headers PRIVATE host_headers solver_headers as_solver)
add_test(NAME host.headers COMMAND all_headers)
