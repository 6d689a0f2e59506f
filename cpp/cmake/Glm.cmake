# Defines the target stencillab_glm.
find_path(GLM_INCLUDE_DIR glm/glm.hpp REQUIRED)
add_library(stencillab_glm INTERFACE)
target_include_directories(stencillab_glm SYSTEM INTERFACE "${GLM_INCLUDE_DIR}")
