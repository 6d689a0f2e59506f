set(sources
  module.cpp fragments.cpp probe.cpp quick_draw.cpp resources.cpp search.cpp steps.cpp text.cpp
  turn.cpp)

if(NOT pybind11_DIR AND NOT SKBUILD)
  execute_process(COMMAND "${Python_EXECUTABLE}" -m pybind11 --cmakedir
                  OUTPUT_VARIABLE pybind11_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
if(STENCILLAB_TARGET_MODULE_SUFFIX)
  # The other system's Python cannot be asked, so its toolchain file says what it needs.
  set(PYBIND11_NOPYTHON ON)
  find_package(pybind11 CONFIG REQUIRED)
  if(APPLE)
    add_library(_core SHARED ${sources})  # Zig's linker crashes on a bundle
  else()
    add_library(_core MODULE ${sources})
  endif()
  set_target_properties(_core PROPERTIES PREFIX "" SUFFIX "${STENCILLAB_TARGET_MODULE_SUFFIX}")
  target_include_directories(_core SYSTEM PRIVATE "${STENCILLAB_TARGET_PYTHON_HEADERS}")
  target_link_libraries(_core PRIVATE pybind11::headers ${STENCILLAB_TARGET_PYTHON_LINK})
else()
  find_package(pybind11 CONFIG REQUIRED)
  pybind11_add_module(_core NO_EXTRAS ${sources})
endif()

target_link_libraries(_core PRIVATE stencillab_search stencillab_text stencillab_core)
install(TARGETS _core DESTINATION stencillab)

# Glue gains nothing from more, and pybind11's templates are slow to optimise.
if(NOT MSVC)
  target_compile_options(_core PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
endif()
