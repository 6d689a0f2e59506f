if(NOT pybind11_DIR AND NOT SKBUILD)
  execute_process(COMMAND "${Python_EXECUTABLE}" -m pybind11 --cmakedir
                  OUTPUT_VARIABLE pybind11_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
find_package(pybind11 CONFIG REQUIRED)

pybind11_add_module(_core NO_EXTRAS module.cpp fragments.cpp quick_draw.cpp resources.cpp steps.cpp)
target_link_libraries(_core PRIVATE stencillab_core)
install(TARGETS _core DESTINATION stencillab)
