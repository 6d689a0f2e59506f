add_library(stencillab_text OBJECT number.cpp obj.cpp rows.cpp)
target_link_libraries(stencillab_text PUBLIC stencillab_options)
