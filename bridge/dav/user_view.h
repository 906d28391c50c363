#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "bridge/booking/session.h"
#include "bridge/dav/dav_error.h"
#include "bridge/site/people/access.h"
#include "caldav/backend/types.h"

namespace caviar::service {

/// What the parts of DavBackend share: the user, and what they have looked up in one snapshot.
class UserView {
public:
    UserView(Session& session, store::User user, std::string origin)
        : session_(session), user_(std::move(user)), origin_(std::move(origin)) {}

    const store::User& user() const { return user_; }
    const std::string& origin() const { return origin_; }
    const SiteConfig& config() const { return session_.config(); }
    Transaction& read() { return session_.read(); }

    /// As Session::write, but it throws caldav::Failure.
    template <class Change>
    auto write(const Change& change) {
        access_.clear();  // They belong to the snapshot that ends here.
        calendars_.clear();
        unsettled_.clear();
        try {
            return session_.write(change);
        } catch (const Failure& failure) {
            throw caldav::Failure(davErrorOf(failure.error()));
        }
    }

    const Access& accessTo(const caldav::Principal& owner);
    const store::Calendar& stored(const caldav::Calendar& calendar);
    /// Saves `stored` a query.
    void remember(const store::Calendar& calendar) {
        calendars_.try_emplace(static_cast<std::int64_t>(calendar.id), calendar);
    }

    void noteUnsettled(store::ObjectId id) { unsettled_.insert(id); }
    void settleWhatWasSeen();

private:
    Session& session_;
    store::User user_;
    std::string origin_;
    std::map<std::string, Access> access_;
    std::map<std::int64_t, store::Calendar> calendars_;
    std::set<store::ObjectId> unsettled_;
};

/// A stored property that no client can read or set, since no element has this name.
constexpr const char* identityProperty = "(identity)";

mapping::Party partyFor(const caldav::Principal& principal, const SiteConfig& config);
store::CalendarId idOf(const caldav::Calendar& calendar);
std::string tokenOf(std::string_view epoch, std::int64_t revision);

}  // namespace caviar::service
