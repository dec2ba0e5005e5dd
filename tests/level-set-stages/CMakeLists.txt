meniscus_add_test(level-set-stages SOURCES geometry_test.cpp cutting_test.cpp RANKS 3
    PLUGINS houc5 weno5 semi-lagrangian closest-point hamilton-jacobi fast-marching icls)
meniscus_add_test(uniform-stream SOURCES stream_test.cpp)
add_dependencies(uniform-stream-test plugins)
