# What a consumer gets: the targets for C and Fortran, the installed tree, and its archive.
set(m1rad_INCLUDE_DIR ${PROJECT_SOURCE_DIR}/include)
include(${CMAKE_CURRENT_LIST_DIR}/m1radLanguages.cmake)
if(TARGET m1rad_flags)
  target_link_libraries(m1rad_compiled PRIVATE m1rad_flags)
  target_link_libraries(m1rad_c PRIVATE m1rad_flags)
  target_link_libraries(m1rad_c_block PRIVATE m1rad_flags)
  set_source_files_properties(include/m1rad/host/c_block/m1rad_block.cpp
                              PROPERTIES COMPILE_OPTIONS -O0) # its tests are small
endif()

option(M1RAD_INSTALL "Install m1rad with this project" ${PROJECT_IS_TOP_LEVEL})
if(NOT M1RAD_INSTALL)
  return()
endif()

include(CMakePackageConfigHelpers)
set(m1rad_cmake_dir ${CMAKE_INSTALL_DATADIR}/cmake/m1rad)
set(m1rad_pkgconfig_dir ${CMAKE_INSTALL_DATADIR}/pkgconfig)

install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})

# Neither file names the prefix, so the installed tree can be moved.
configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/m1radConfig.cmake.in m1radConfig.cmake
                              INSTALL_DESTINATION ${m1rad_cmake_dir}
                              PATH_VARS CMAKE_INSTALL_INCLUDEDIR)
file(RELATIVE_PATH m1rad_pkgconfig_to_include ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${CMAKE_CURRENT_LIST_DIR}/m1rad.pc.in m1rad.pc @ONLY)
write_basic_package_version_file(m1radConfigVersion.cmake COMPATIBILITY SameMajorVersion
                                 ARCH_INDEPENDENT)

install(TARGETS m1rad EXPORT m1radTargets)
install(EXPORT m1radTargets NAMESPACE m1rad:: DESTINATION ${m1rad_cmake_dir})
install(FILES ${PROJECT_BINARY_DIR}/m1radConfig.cmake ${PROJECT_BINARY_DIR}/m1radConfigVersion.cmake
              ${CMAKE_CURRENT_LIST_DIR}/m1radLanguages.cmake DESTINATION ${m1rad_cmake_dir})
install(FILES ${PROJECT_BINARY_DIR}/m1rad.pc DESTINATION ${m1rad_pkgconfig_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME m1rad-${PROJECT_VERSION})
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES /\\.git/ /__pycache__/ "^${PROJECT_SOURCE_DIR}/(build[^/]*|output)/")
  set(CPACK_VERBATIM_VARIABLES ON)
  include(CPack)
endif()
