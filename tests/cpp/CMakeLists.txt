if(CMAKE_CROSSCOMPILING)
  # An installed GoogleTest is for this system. Debian's package `googletest` has the source.
  set(STENCILLAB_GOOGLETEST_SOURCE /usr/src/googletest CACHE PATH "GoogleTest's source folder")
  set(BUILD_GMOCK OFF)
  set(INSTALL_GTEST OFF)
  set(CMAKE_POLICY_VERSION_MINIMUM 3.10)
  add_subdirectory("${STENCILLAB_GOOGLETEST_SOURCE}" googletest EXCLUDE_FROM_ALL)
  target_compile_options(gtest PRIVATE -w)
else()
  find_package(GTest REQUIRED)
endif()

add_executable(stencillab_tests draw_lock_test.cpp kernel_test.cpp render_test.cpp search_test.cpp
               stencil_test.cpp text_test.cpp thread_pool_test.cpp)
target_link_libraries(stencillab_tests PRIVATE stencillab_search stencillab_text stencillab_core
                      GTest::gtest_main)
include(GoogleTest)
gtest_discover_tests(stencillab_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                     PROPERTIES TIMEOUT 600)
