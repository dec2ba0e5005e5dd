/// A library that is at best half a plugin. The build chooses its fault.
extern "C" int defined_nowhere();

#ifdef ABI_VERSION
extern "C" int meniscus_abi_version() {
    return ABI_VERSION;
}
#endif
