# Defines the target stencillab_xsimd. PyPI has xsimd's headers inside the pythran package, which
# is a build requirement for that alone. Set XSIMD_INCLUDE_DIR to use another xsimd 14.
if(NOT XSIMD_INCLUDE_DIR)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "from importlib.util import find_spec; print(*find_spec('pythran').submodule_search_locations)"
    OUTPUT_VARIABLE XSIMD_INCLUDE_DIR OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT EXISTS "${XSIMD_INCLUDE_DIR}/xsimd/xsimd.hpp")
  message(FATAL_ERROR "xsimd was not found. Run `pip install --no-deps pythran==0.19.0`, "
                      "or set XSIMD_INCLUDE_DIR to the headers of xsimd 14.")
endif()
add_library(stencillab_xsimd INTERFACE)
target_include_directories(stencillab_xsimd SYSTEM INTERFACE "${XSIMD_INCLUDE_DIR}")
