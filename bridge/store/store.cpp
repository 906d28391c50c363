#include "bridge/store/store.h"

#include <thread>

#include "mapping/ical/text.h"

namespace caviar::store {

std::unique_ptr<Lock> Store::lock(const std::string& name) {
    for (;; std::this_thread::sleep_for(std::chrono::milliseconds(5))) {
        if (std::unique_ptr<Lock> won = tryLock(name)) return won;
    }
}

void Store::failAsCrowded() {
    throw StorageError("Too many changes are waiting for the database.", StorageError::Cause::Busy);
}

bool Duty::take() {
    if (isKept()) return true;
    lock_ = nullptr;
    lock_ = store_.tryLock(name_);
    return lock_ != nullptr;
}

std::int32_t numberOfLock(std::string_view name) {
    return static_cast<std::int32_t>(std::stoul(ical::stableHash(name).substr(0, 8), nullptr, 16) >>
                                     1U);
}

}  // namespace caviar::store
