meniscus_add_plugin(mixture SOURCES mixture.cpp TEST test.cpp RANKS 3
    TEST_PLUGINS adams-bashforth fft variable-density)
