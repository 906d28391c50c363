#pragma once

#include "bridge/store/database.h"

namespace caviar::store {

/// Records tasks that must happen only once, such as reminders.
class DoneTasks {
public:
    explicit DoneTasks(Database& database) : database_(database) {}

    bool isDone(std::string_view name) const;
    /// Marks the task as done until at least `until`. Returns false if it already was.
    bool markDone(std::string_view name, std::int64_t until);
    void forgetOld(std::int64_t now);

private:
    Database& database_;
};

}  // namespace caviar::store
