meniscus_add_test(input
    SOURCES refusals.cpp pipelines.cpp saved_forms.cpp packings.cpp
    LIBRARIES meniscus-test-support
    PLUGINS houc5 weno5 icls hamilton-jacobi prescribed-velocity depletion body-force)
