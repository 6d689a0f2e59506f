add_library(stencillab_options INTERFACE)
target_include_directories(stencillab_options INTERFACE "${PROJECT_SOURCE_DIR}/cpp")
target_link_libraries(stencillab_options INTERFACE stencillab_glm Threads::Threads)

add_library(stencillab_scalar OBJECT
  fragment_stream.cpp
  render.cpp
  tally.cpp
  geometry/clip.cpp
  geometry/projection.cpp
  kernels/dispatch.cpp
  pipeline/state.cpp
  pipeline/stencil_program.cpp
  platform/system.cpp
  resources/framebuffer.cpp
  resources/mesh.cpp
  resources/texture.cpp
  setup/bin.cpp
  setup/set_up.cpp
  shading/world_space.cpp
  threading/draw_lock.cpp
  threading/thread_pool.cpp)
target_link_libraries(stencillab_scalar PRIVATE stencillab_options stencillab_xsimd)

# The linker keeps the first copy it meets of an inline function that several objects share. So
# objects are linked whole, plainest instruction set first, and no AVX can leak into the baseline.
add_library(stencillab_core INTERFACE)
target_link_libraries(stencillab_core INTERFACE stencillab_options $<TARGET_OBJECTS:stencillab_scalar>)
add_dependencies(stencillab_core stencillab_scalar)

function(add_kernels name)
  add_library(kernels_${name} OBJECT kernels/entry_simd.cpp)
  set_target_properties(kernels_${name} PROPERTIES UNITY_BUILD OFF)
  target_link_libraries(kernels_${name} PRIVATE stencillab_options stencillab_xsimd)
  target_compile_definitions(kernels_${name} PRIVATE STENCILLAB_ISA=${name} STENCILLAB_ISA_NAME="${name}")
  # GCC 12 takes the "undefined" operand inside its own intrinsics for a mistake.
  target_compile_options(kernels_${name} PRIVATE ${ARGN}
    $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized>)
  if(STENCILLAB_SANITIZE MATCHES "address")
    # Checking the scope and address of each inlined vector temporary takes many minutes to compile.
    # Every real load and store is still checked, by AddressSanitizer.
    target_compile_options(kernels_${name} PRIVATE
      -fno-sanitize-address-use-after-scope -fno-sanitize=null,alignment,object-size,vptr
      $<$<CXX_COMPILER_ID:GNU>:--param=asan-instrumentation-with-call-threshold=0>)
  endif()
  target_link_libraries(stencillab_core INTERFACE $<TARGET_OBJECTS:kernels_${name}>)
  add_dependencies(stencillab_core kernels_${name})
endfunction()

add_kernels(baseline)
if(STENCILLAB_X86)
  add_kernels(avx2 ${STENCILLAB_AVX2_FLAGS})
  add_kernels(avx512 ${STENCILLAB_AVX512_FLAGS})
  target_compile_definitions(stencillab_scalar PRIVATE STENCILLAB_X86)
endif()
