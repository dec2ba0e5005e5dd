#include "storage/files.hpp"

#include <meniscus/error.hpp>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

namespace meniscus::storage {

File::File(std::filesystem::path path, Mode mode)
    : path_(std::move(path)),
      descriptor_(open(path_.c_str(),
                       O_CLOEXEC | (mode == Mode::read ? O_RDONLY : O_RDWR) | (mode == Mode::create ? O_CREAT : 0),
                       0666)) {
    if (descriptor_ < 0) {
        fail(mode == Mode::read ? "read" : "write");
    }
}

File::~File() {
    close(descriptor_);
}

void File::fail(const char* action) const {
    const std::string reason = std::generic_category().message(errno);
    throw RunError(std::string("cannot ") + action + " " + path_.string() + ": " + reason);
}

Index File::size() const {
    struct stat facts {};
    if (fstat(descriptor_, &facts) != 0) {
        fail("read");
    }
    return facts.st_size;
}

void File::read(Index offset, std::span<char> bytes) const {
    while (!bytes.empty()) {
        const ssize_t count = pread(descriptor_, bytes.data(), bytes.size(), offset);
        if (count == 0) {
            throw RunError("cannot read " + path_.string() + ": it ends too soon");
        }
        if (count > 0) {
            offset += count;
            bytes = bytes.subspan(static_cast<std::size_t>(count));
        } else if (errno != EINTR) {
            fail("read");
        }
    }
}

std::string File::read_all() const {
    std::string text(static_cast<std::size_t>(size()), '\0');
    read(0, text);
    return text;
}

void File::write(Index offset, std::string_view bytes) const {
    while (!bytes.empty()) {
        const ssize_t count = pwrite(descriptor_, bytes.data(), bytes.size(), offset);
        if (count >= 0) {
            offset += count;
            bytes.remove_prefix(static_cast<std::size_t>(count));
        } else if (errno != EINTR) {
            fail("write");
        }
    }
}

void File::append(std::string_view bytes) const {
    const Index end = size();
    try {
        write(end, bytes);
    } catch (const RunError&) {
        truncate(end);
        throw;
    }
}

void File::truncate(Index size) const {
    if (ftruncate(descriptor_, size) != 0) {
        fail("write");
    }
}

void File::reserve(Index offset, Index length) const {
    if (fallocate(descriptor_, 0, offset, length) != 0 && (errno == ENOSPC || errno == EDQUOT || errno == EFBIG)) {
        fail("write");
    }
}

void File::sync() const {
    if (fsync(descriptor_) != 0 && errno != EINVAL) {
        fail("write");
    }
}

bool File::try_lock() const {
    // On CIFS a lock is mandatory: through any other descriptor, reading or writing the locked bytes fails. So the lock
    // covers one byte far beyond the contents.
    struct flock byte {};
    byte.l_type = F_WRLCK;
    byte.l_start = off_t{1} << 30;
    byte.l_len = 1;
    const auto lock_whole = [&](int kind) { return flock(descriptor_, kind | LOCK_NB) == 0 || errno != EWOULDBLOCK; };

    struct flock holder = byte;
    if (fcntl(descriptor_, F_OFD_GETLK, &holder) != 0) {
        return lock_whole(LOCK_EX);
    }
    // Meniscus 1.0.0 locks with flock, which on a local disk is independent of the locks on bytes.
    if (holder.l_type != F_UNLCK || !lock_whole(LOCK_SH)) {
        return false;
    }
    flock(descriptor_, LOCK_UN);
    return fcntl(descriptor_, F_OFD_SETLK, &byte) == 0 || (errno != EAGAIN && errno != EACCES);
}

std::filesystem::path File::alias() const {
    return "/proc/self/fd/" + std::to_string(descriptor_);
}

std::filesystem::path draft_of(const std::filesystem::path& path) {
    return path.string() + ".draft";
}

void remove_mpi_io_files(const std::filesystem::path& path) {
    const auto removed = [&](const char* kind, int rank) {
        return unlink((path.string() + kind + std::to_string(rank)).c_str()) == 0;
    };
    for (int rank = 0;; ++rank) {
        const bool had_data = removed(".data.", rank);
        if (!removed(".metadata.", rank) && !had_data) {
            return;
        }
    }
}

void make_folder(const std::filesystem::path& path) {
    std::error_code error;
    std::filesystem::create_directories(path, error);
    if (error) {
        throw RunError("cannot make the folder " + path.string() + ": " + error.message());
    }
}

void move_file(const std::filesystem::path& from, const std::filesystem::path& to) {
    std::error_code error;
    std::filesystem::rename(from, to, error);
    if (error) {
        throw RunError("cannot write " + to.string() + ": " + error.message());
    }
}

void replace_file(const std::filesystem::path& path, std::string_view contents) {
    const std::filesystem::path draft = draft_of(path);
    try {
        const File file(draft, File::Mode::create);
        file.truncate(0);
        file.write(0, contents);
    } catch (const RunError&) {
        std::error_code ignored;
        std::filesystem::remove(draft, ignored);
        throw;
    }
    move_file(draft, path);
}

} // namespace meniscus::storage
