meniscus_add_plugin(insoluble-surfactant SOURCES insoluble_surfactant.cpp surface_diffusion.cpp totals.cpp)
