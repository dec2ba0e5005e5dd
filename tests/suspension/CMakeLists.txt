meniscus_add_test(suspension SOURCES test.cpp
    PLUGINS weno5 closest-point no-overlap icls central mixture adams-bashforth ghost-fluid automatic fft
        diagnostics droplet-statistics min-gap depletion repulsion)
set_tests_properties(suspension PROPERTIES LABELS slow)
