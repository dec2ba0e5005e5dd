/// A library to preload, which stands in for a network file system.
///
/// Locks are mandatory, as flock(2) describes them for CIFS: flock locks all bytes of the file, and reading or writing
/// a byte that another descriptor has locked fails with EACCES. And since each node has a cache of its own, it matters
/// who calls fsync: each call adds "RANK PATH" to the file `synced` in the working folder.
#include <fcntl.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace {

bool refused(int descriptor, short kind, off_t offset, size_t count) {
    struct flock bytes {};
    bytes.l_type = kind;
    bytes.l_start = offset;
    bytes.l_len = static_cast<off_t>(count);
    if (count == 0 || fcntl(descriptor, F_OFD_GETLK, &bytes) != 0 || bytes.l_type == F_UNLCK) {
        return false;
    }
    errno = EACCES;
    return true;
}

} // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved ones.
extern "C" int flock(int descriptor, int operation) noexcept {
    struct flock all {};
    all.l_type = (operation & LOCK_EX) != 0 ? F_WRLCK : ((operation & LOCK_SH) != 0 ? F_RDLCK : F_UNLCK);
    return fcntl(descriptor, (operation & LOCK_NB) != 0 ? F_OFD_SETLK : F_OFD_SETLKW, &all);
}

extern "C" ssize_t pread(int descriptor, void* bytes, size_t count, off_t offset) {
    return refused(descriptor, F_RDLCK, offset, count) ? -1 : syscall(SYS_pread64, descriptor, bytes, count, offset);
}

extern "C" ssize_t pwrite(int descriptor, const void* bytes, size_t count, off_t offset) {
    return refused(descriptor, F_WRLCK, offset, count) ? -1 : syscall(SYS_pwrite64, descriptor, bytes, count, offset);
}

extern "C" int fsync(int descriptor) {
    const char* rank = std::getenv("PMIX_RANK");
    rank = rank != nullptr ? rank : std::getenv("PMI_RANK");
    const auto path = std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor));
    std::ofstream("synced", std::ios::app)
        << (rank != nullptr ? rank : "0") << ' ' << std::filesystem::relative(path).string() << '\n';
    return static_cast<int>(syscall(SYS_fsync, descriptor));
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
