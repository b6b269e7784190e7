cmake_minimum_required(VERSION 3.21)
project(leapstream VERSION 0.1.0 LANGUAGES C)

include(CheckLanguage)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

if(WIN32)
  message(FATAL_ERROR "This build serves Linux and macOS. On Windows, run cargo build --release -p leapstream-c.")
endif()
find_program(LEAPSTREAM_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
set(LEAPSTREAM_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  option(LEAPSTREAM_FORTRAN "Build the Fortran module" ON)
endif()

# The library is always built for speed, whatever the type of this build. Cargo knows what is out of date.
set(built "${LEAPSTREAM_CARGO_DIR}/release")
set(shared "${PROJECT_BINARY_DIR}/libleapstream${CMAKE_SHARED_LIBRARY_SUFFIX}")
set(static "${PROJECT_BINARY_DIR}/libleapstream.a")
set(headers "${PROJECT_BINARY_DIR}/include")
file(MAKE_DIRECTORY "${headers}")
add_custom_target(leapstream_cargo ALL
  COMMAND "${LEAPSTREAM_CARGO}" build --release --locked --package leapstream-c --target-dir "${LEAPSTREAM_CARGO_DIR}"
  COMMAND "${built}/write_device_header" "${PROJECT_BINARY_DIR}/device.h"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${PROJECT_BINARY_DIR}/device.h" "${headers}/leapstream_device.h"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${built}/libleapstream_c${CMAKE_SHARED_LIBRARY_SUFFIX}" "${shared}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${built}/libleapstream_c.a" "${static}"
  BYPRODUCTS "${shared}" "${static}" "${headers}/leapstream_device.h"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

# Defines the target leapstream::NAME, which links these libraries, in this build and once it is installed.
function(leapstream_target name)
  add_library(leapstream_${name} INTERFACE)
  add_library(leapstream::${name} ALIAS leapstream_${name})
  add_dependencies(leapstream_${name} leapstream_cargo)
  set_target_properties(leapstream_${name} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(leapstream_${name} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<BUILD_INTERFACE:${headers}>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  target_link_libraries(leapstream_${name} INTERFACE ${ARGN})
  install(TARGETS leapstream_${name} EXPORT leapstream)
endfunction()

set(installed "$<INSTALL_PREFIX>/${CMAKE_INSTALL_LIBDIR}/libleapstream")
set(system_libraries pthread m ${CMAKE_DL_LIBS})
leapstream_target(leapstream "$<BUILD_INTERFACE:${shared}>" "$<INSTALL_INTERFACE:${installed}${CMAKE_SHARED_LIBRARY_SUFFIX}>" m)
leapstream_target(static "$<BUILD_INTERFACE:${static}>" "$<INSTALL_INTERFACE:${installed}.a>" ${system_libraries})
leapstream_target(device m)

# Writes and installs a pkg-config file, which finds the prefix from its own place.
function(leapstream_pkg_config name libraries)
  file(RELATIVE_PATH to_prefix "/${CMAKE_INSTALL_LIBDIR}/pkgconfig" "/")
  list(JOIN system_libraries " -l" private)
  configure_file(cmake/leapstream.pc.in ${name}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${name}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endfunction()

leapstream_pkg_config(leapstream "-lleapstream -lm")
if(LEAPSTREAM_FORTRAN)
  enable_language(Fortran)
  add_subdirectory(fortran)
  leapstream_pkg_config(leapstream-fortran "-lleapstream_fortran -lleapstream")
endif()

set(package "${CMAKE_INSTALL_LIBDIR}/cmake/leapstream")
write_basic_package_version_file(leapstreamConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(PROGRAMS "${shared}" TYPE LIB)
install(FILES "${static}" TYPE LIB)
install(DIRECTORY include/ "${headers}/" TYPE INCLUDE)
install(EXPORT leapstream NAMESPACE leapstream:: FILE leapstreamConfig.cmake DESTINATION "${package}")
install(FILES "${PROJECT_BINARY_DIR}/leapstreamConfigVersion.cmake" DESTINATION "${package}")
