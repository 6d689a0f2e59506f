add_library(stencillab_search OBJECT
  choices.cpp classes.cpp histories.cpp order_graph.cpp probe.cpp problem.cpp provenance.cpp
  simplify.cpp solver.cpp sweep.cpp)
target_link_libraries(stencillab_search PUBLIC stencillab_options)
