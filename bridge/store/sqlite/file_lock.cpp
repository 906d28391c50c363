#include "bridge/store/sqlite/file_lock.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace caviar::store::sqlite {
namespace {

/// Uses a separate file, since closing any descriptor of the database would drop SQLite's locks.
class FileLock final : public Lock {
public:
    explicit FileLock(const std::filesystem::path& database)
        : file_(database.string() + "-lock"),
          descriptor_(::open(file_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600)) {
        if (descriptor_ < 0) failWithErrno();
    }
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;
    ~FileLock() override { ::close(descriptor_); }

    /// A command that root runs must not leave a file that the server cannot open.
    void giveToOwnerOf(const std::filesystem::path& database) const {
        struct stat owner {};
        if (::geteuid() == 0 && ::stat(database.c_str(), &owner) == 0 &&
            ::fchown(descriptor_, owner.st_uid, owner.st_gid) != 0 && errno != EPERM) {
            failWithErrno();
        }
    }

    bool tryByte(std::int32_t place) const {
        struct flock range {};
        range.l_type = F_WRLCK;
        range.l_start = place;
        range.l_len = 1;
        if (::fcntl(descriptor_, F_OFD_SETLK, &range) == 0) return true;
        if (errno != EAGAIN && errno != EACCES) failWithErrno();
        return false;
    }

    bool stands() override { return true; }

private:
    [[noreturn]] void failWithErrno() const {
        throw StorageError(file_ + ": " + std::generic_category().message(errno) + '.');
    }

    std::string file_;
    int descriptor_;
};

}  // namespace

std::unique_ptr<Lock> tryFileLock(const std::filesystem::path& database, const std::string& name) {
    auto lock = std::make_unique<FileLock>(database);
    lock->giveToOwnerOf(database);
    return lock->tryByte(numberOfLock(name)) ? std::move(lock) : nullptr;
}

}  // namespace caviar::store::sqlite
