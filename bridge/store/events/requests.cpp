#include "bridge/store/events/requests.h"

namespace caviar::store {
namespace {

Request requestIn(const Rows& row) {
    return {ObjectId{row.integer(1)},
            row.text(2),
            static_cast<Request::Kind>(row.integer(3)),
            row.integer(4),
            row.text(5),
            row.integer(0),
            row.text(6)};
}

}  // namespace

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

std::vector<Request> Requests::allWaiting() const {
    return database_
        .query("SELECT * FROM requests WHERE kind = $1 ORDER BY id", Request::Kind::Waiting)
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
        R"sql(
        INSERT INTO requests (object, resource, kind, expires, uid, blocked_under)
        VALUES ($1, $2, $3, $4, $5, $6))sql",
        request.event, request.resource, request.kind, request.expires, request.uid,
        request.blockedUnder);
}

void Requests::setBlockedUnder(const Request& request, std::string_view terms) {
    database_.dependOn({request.resource});
    database_.run("UPDATE requests SET blocked_under = $2 WHERE id = $1 AND blocked_under <> $2",
                  request.place, terms);
}

void Requests::remove(const Request& request) {
    database_.dependOn({request.resource});
    database_.run("DELETE FROM requests WHERE object = $1 AND resource = $2", request.event,
                  request.resource);
}

}  // namespace caviar::store
