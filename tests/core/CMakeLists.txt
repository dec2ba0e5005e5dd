meniscus_add_test(core SOURCES arena.cpp connected_components.cpp halos.cpp level_sets.cpp tolerances.cpp RANKS 4 LIBRARIES meniscus-private MPI::MPI_CXX
    PLUGINS houc5 closest-point icls)
