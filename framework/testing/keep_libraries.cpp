/// Part of the core in a sanitizer build only. Open MPI unloads its components before leaks are looked for, which
/// would leave their allocations without a name by which to tell them from ours.
extern "C" int dlclose(void* /*library*/) {
    return 0;
}
