cmake_minimum_required(VERSION 3.24...4.0)
project(stencillab LANGUAGES CXX)

option(STENCILLAB_PYTHON "Build the Python extension" ON)
option(STENCILLAB_TESTS "Build the C++ tests, which need GoogleTest" OFF)
# Most of a file's compile time goes on the headers of pybind11, glm and the standard library. One
# unit for each target reads them once.
option(CMAKE_UNITY_BUILD "Compile each target's files as one" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(STENCILLAB_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)
include(cpp/cmake/Compilers.cmake)
if(STENCILLAB_SANITIZE)
  # -O1 and line tables alone keep the kernels' many instantiations quick to compile.
  add_compile_options(-fsanitize=${STENCILLAB_SANITIZE} -fno-sanitize-recover=all -O1 -g1
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${STENCILLAB_SANITIZE})
endif()

find_package(Threads REQUIRED)
if(STENCILLAB_PYTHON AND NOT STENCILLAB_TARGET_MODULE_SUFFIX)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
endif()
include(cpp/cmake/Glm.cmake)
include(cpp/cmake/Xsimd.cmake)

add_subdirectory(cpp/core)
add_subdirectory(cpp/search)
add_subdirectory(cpp/text)
if(STENCILLAB_PYTHON)
  add_subdirectory(cpp/bindings)
endif()
if(STENCILLAB_TESTS)
  enable_testing()
  add_subdirectory(tests/cpp)
endif()
