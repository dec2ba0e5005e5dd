# The operators and solvers that several plugins share. They see only the SDK.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_framework_library(meniscus-numerics ${sources})
set_target_properties(meniscus-numerics PROPERTIES EXPORT_NAME numerics)
target_link_libraries(meniscus-numerics PUBLIC meniscus-core PRIVATE Boost::headers fmt::fmt)
