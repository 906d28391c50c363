#pragma once

// The tables for the site's rules.

#include "bridge/store/objects.h"
#include "core/intervals.h"

namespace caviar::store {

struct Closure {
    std::string resource;
    core::Interval dates;
    std::string reason{};
};

class Closures {
public:
    explicit Closures(Database& database) : database_(database) {}

    /// In order. Those of one resource do not overlap.
    std::vector<Closure> of(std::string_view resource) const;
    /// Replaces any closures on those dates.
    void add(const Closure& closure);
    /// Returns whether any of the dates was closed.
    bool remove(std::string_view resource, core::Interval dates);

private:
    Database& database_;
};

/// A booking that waits: for a manager's approval, or for the resource to be free.
struct Request {
    enum class Kind : std::uint8_t { Approval = 0, Waiting = 1 };

    ObjectId event = ObjectId::None;
    std::string resource;
    Kind kind = Kind::Approval;
    core::Tick expires = 0;
    std::string uid{};       ///< The UID of the events that ask the managers.
    std::int64_t place = 0;  ///< Its position among all requests, by age.
};

/// Each list has the oldest first.
class Requests {
public:
    explicit Requests(Database& database) : database_(database) {}

    std::vector<Request> of(ObjectId event) const;
    std::vector<Request> on(std::string_view resource, Request::Kind kind) const;
    std::vector<Request> expired(core::Tick now) const;
    std::optional<Request> withUid(std::string_view uid) const;
    void add(const Request& request);
    void remove(const Request& request);

private:
    Database& database_;
};

/// The check-in for one occurrence in one room.
struct CheckIn {
    ObjectId event = ObjectId::None;
    std::string resource;
    core::Interval time;
    std::string token{};  ///< Of its link.
    bool done = false;
};

class CheckIns {
public:
    explicit CheckIns(Database& database) : database_(database) {}

    std::optional<CheckIn> find(ObjectId event, std::string_view resource, core::Tick begins) const;
    std::optional<CheckIn> withToken(std::string_view token) const;
    /// Adds or replaces. It is given a token if it has none.
    void save(CheckIn& checkIn);
    void forgetOld(core::Tick before);

private:
    Database& database_;
};

}  // namespace caviar::store
