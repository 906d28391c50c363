#include "bridge/store/events/check_ins.h"

#include "bridge/store/random.h"

namespace caviar::store {
namespace {

CheckIn checkInIn(const Rows& row) {
    return {ObjectId{row.integer(0)},
            row.text(1),
            {row.integer(2), row.integer(3)},
            row.text(4),
            row.integer(5) != 0};
}

}  // namespace

std::optional<CheckIn> CheckIns::find(ObjectId event, std::string_view resource,
                                      core::Tick begins) const {
    return database_
        .query("SELECT * FROM check_ins WHERE object = $1 AND resource = $2 AND begins = $3", event,
               resource, begins)
        .first(checkInIn);
}

std::optional<CheckIn> CheckIns::withToken(std::string_view token) const {
    return database_.query("SELECT * FROM check_ins WHERE token = $1", token).first(checkInIn);
}

void CheckIns::save(CheckIn& checkIn) {
    database_.dependOn({checkIn.resource});
    if (checkIn.token.empty()) checkIn.token = randomHex(20);
    database_.run(R"sql(
        INSERT INTO check_ins VALUES ($1, $2, $3, $4, $5, $6)
        ON CONFLICT (object, resource, begins) DO UPDATE SET ends = $4, done = $6)sql",
                  checkIn.event, checkIn.resource, checkIn.time.begin, checkIn.time.end,
                  checkIn.token, checkIn.done);
}

void CheckIns::forgetOld(core::Tick before) {
    database_.run("DELETE FROM check_ins WHERE ends < $1", before);
}

}  // namespace caviar::store
