meniscus_add_plugin(flow-rate SOURCES flow_rate.cpp)
