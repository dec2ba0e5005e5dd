meniscus_add_plugin(wave-amplitude SOURCES wave_amplitude.cpp TEST test.cpp RANKS 3)
