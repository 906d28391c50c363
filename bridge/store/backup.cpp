#include "bridge/store/backup.h"

#include <fcntl.h>
#include <unistd.h>

#include "bridge/store/random.h"
#include "bridge/store/sqlite/store.h"

namespace caviar::store {
namespace {

namespace fs = std::filesystem;

void flush(const fs::path& file) {
    const int descriptor = ::open(file.c_str(), O_RDONLY | O_CLOEXEC);
    const int error = descriptor < 0 || ::fsync(descriptor) != 0 ? errno : 0;
    if (descriptor >= 0) ::close(descriptor);
    if (error != 0) {
        throw StorageError(file.string() + ": " + std::generic_category().message(error) + '.');
    }
}

}  // namespace

void backUp(Store& store, const fs::path& file) {
    const fs::path partial = fs::path(file) += ".part-" + randomHex(4);
    try {
        store.copyTo(partial);
        flush(partial);
        fs::rename(partial, file);
    } catch (const std::exception& error) {
        std::error_code absent;
        fs::remove(partial, absent);
        throw StorageError(file.string() + ": " + error.what());
    }
    flush(fs::absolute(file).parent_path());
}

void setAside(const fs::path& database, const fs::path& file) {
    try {
        sqlite::Store(database).copyTo(file);
    } catch (const StorageError& error) {
        fs::remove(file);
        if (error.cause() != StorageError::Cause::Damaged) throw;
        for (const char* suffix : {"", "-wal", "-shm"}) {
            std::error_code absent;
            fs::rename(fs::path(database) += suffix, fs::path(file) += suffix, absent);
        }
    }
}

}  // namespace caviar::store
