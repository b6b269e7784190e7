cmake_minimum_required(VERSION 3.21)
project(leapstream_examples LANGUAGES C CXX Fortran)

# Use an installed leapstream, which -DCMAKE_PREFIX_PATH names, or else build it as a part of this project.
find_package(leapstream QUIET)
if(NOT leapstream_FOUND)
  include(FetchContent)
  # In your own project, give GIT_REPOSITORY and GIT_TAG in place of SOURCE_DIR.
  FetchContent_Declare(leapstream SOURCE_DIR "${PROJECT_SOURCE_DIR}/../.." SOURCE_SUBDIR c)
  FetchContent_MakeAvailable(leapstream)
endif()

add_executable(normals normals.c)
target_link_libraries(normals leapstream::leapstream)

add_executable(particles particles.c)
target_link_libraries(particles leapstream::static)

add_executable(claims claims.cpp)
target_compile_features(claims PRIVATE cxx_std_17)
target_link_libraries(claims leapstream::leapstream)

if(TARGET leapstream::fortran)
  add_executable(lattice lattice.f90)
  target_link_libraries(lattice leapstream::fortran)
endif()

find_package(MPI COMPONENTS C)
find_package(OpenMP COMPONENTS C)
if(MPI_FOUND AND OpenMP_FOUND)
  add_executable(ranks ranks.c)
  target_link_libraries(ranks leapstream::leapstream MPI::MPI_C OpenMP::OpenMP_C)
endif()

find_package(GSL)
if(GSL_FOUND)
  add_executable(with_gsl with_gsl.c)
  target_link_libraries(with_gsl leapstream::device GSL::gsl)
endif()
