#include "bridge/store/rule_tables.h"

#include "bridge/store/random.h"

namespace caviar::store {
namespace {

Request requestIn(const Rows& row) {
    return {ObjectId{row.integer(1)}, row.text(2), static_cast<Request::Kind>(row.integer(3)),
            row.integer(4),           row.text(5), row.integer(0)};
}

CheckIn checkInIn(const Rows& row) {
    return {ObjectId{row.integer(0)},
            row.text(1),
            {row.integer(2), row.integer(3)},
            row.text(4),
            row.integer(5) != 0};
}

}  // namespace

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

std::vector<Request> Requests::of(ObjectId event) const {
    return database_.query("SELECT * FROM requests WHERE object = $1 ORDER BY id", event)
        .all(requestIn);
}

std::vector<Request> Requests::on(std::string_view resource, Request::Kind kind) const {
    return database_
        .query("SELECT * FROM requests WHERE resource = $1 AND kind = $2 ORDER BY id", resource,
               kind)
        .all(requestIn);
}

std::vector<Request> Requests::expired(core::Tick now) const {
    return database_.query("SELECT * FROM requests WHERE expires <= $1 ORDER BY id", now)
        .all(requestIn);
}

std::optional<Request> Requests::withUid(std::string_view uid) const {
    return database_.query("SELECT * FROM requests WHERE uid = $1", uid).first(requestIn);
}

void Requests::add(const Request& request) {
    database_.dependOn({request.resource});
    database_.run(
        "INSERT INTO requests (object, resource, kind, expires, uid) VALUES ($1, $2, $3, $4, $5)",
        request.event, request.resource, request.kind, request.expires, request.uid);
}

void Requests::remove(const Request& request) {
    database_.dependOn({request.resource});
    database_.run("DELETE FROM requests WHERE object = $1 AND resource = $2", request.event,
                  request.resource);
}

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
