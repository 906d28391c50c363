#include "bridge/store/done_tasks.h"

namespace caviar::store {

bool DoneTasks::isDone(std::string_view name) const {
    return database_.query("SELECT 1 FROM chores WHERE name = $1", name).next();
}

bool DoneTasks::markDone(std::string_view name, std::int64_t until) {
    const bool first = !isDone(name);
    database_.run(R"sql(
        INSERT INTO chores VALUES ($1, $2)
        ON CONFLICT (name) DO UPDATE SET until = $2 WHERE chores.until < $2)sql",
                  name, until);
    return first;
}

void DoneTasks::forgetOld(std::int64_t now) {
    database_.run("DELETE FROM chores WHERE until < $1", now);
}

}  // namespace caviar::store
