#pragma once

#include "bridge/store/events/objects.h"
#include "core/intervals.h"

namespace caviar::store {

/// A booking that waits: for a manager's approval, or for the resource to be free.
struct Request {
    enum class Kind : std::uint8_t { Approval = 0, Waiting = 1 };

    ObjectId event = ObjectId::None;
    std::string resource;
    Kind kind = Kind::Approval;
    core::Tick expires = 0;
    std::string uid{};       ///< The UID of the events that ask the managers.
    std::int64_t place = 0;  ///< Its position among all requests, by age.
    /// For a waiting booking: the terms under which other bookings were last found in its way. It
    /// is empty if something else was, or if that is not known.
    std::string blockedUnder{};
};

/// Each list has the oldest first.
class Requests {
public:
    explicit Requests(Database& database) : database_(database) {}

    std::vector<Request> of(ObjectId event) const;
    std::vector<Request> on(std::string_view resource, Request::Kind kind) const;
    std::vector<Request> allWaiting() const;
    std::vector<Request> expired(core::Tick now) const;
    std::optional<Request> withUid(std::string_view uid) const;
    void add(const Request& request);
    void setBlockedUnder(const Request& request, std::string_view terms);
    void remove(const Request& request);

private:
    Database& database_;
};

}  // namespace caviar::store
