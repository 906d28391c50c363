#include "bridge/store/events/closures.h"

namespace caviar::store {

std::vector<Closure> Closures::of(std::string_view resource) const {
    return database_.query("SELECT * FROM closures WHERE resource = $1 ORDER BY begins", resource)
        .all([](const Rows& row) {
            return Closure{row.text(0), {row.integer(1), row.integer(2)}, row.text(3)};
        });
}

void Closures::add(const Closure& closure) {
    remove(closure.resource, closure.dates);
    database_.run("INSERT INTO closures VALUES ($1, $2, $3, $4)", closure.resource,
                  closure.dates.begin, closure.dates.end, closure.reason);
}

bool Closures::remove(std::string_view resource, core::Interval dates) {
    database_.dependOnEverything();
    std::vector<Closure> met = of(resource);
    std::erase_if(met, [&](const Closure& each) { return !each.dates.meets(dates); });
    for (const Closure& each : met) {
        database_.run("DELETE FROM closures WHERE resource = $1 AND begins = $2", resource,
                      each.dates.begin);
        for (const core::Interval rest : core::Intervals{each.dates} - core::Intervals{dates}) {
            add({each.resource, rest, each.reason});
        }
    }
    return !met.empty();
}

}  // namespace caviar::store
