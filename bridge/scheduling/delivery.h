#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "bridge/site/transaction.h"
#include "bridge/store/events/copies.h"

namespace caviar::service {

enum class News : std::uint8_t {
    Announced,  ///< The organizer saved it: colleagues get their copies, and an inbox message.
    Quiet,      ///< Someone answered: colleagues' existing copies are updated without a message.
};

class CopyWriter;

/// Keeps the copies of one event in its participants' calendars in step with it (RFC 6638, 3.2).
class Delivery {
public:
    Delivery(Transaction& tx, const store::Record& event);

    /// Whether a copy can be put in this colleague's calendar. A copy never replaces their own
    /// event with the same UID, or someone else's invitation.
    bool reaches(const mapping::Party& colleague, const std::string& uid,
                 const std::string& sender) const;

    /// `before` is the version that the participants were last told of, if there was one.
    /// `forced` are addresses that get a message even if nothing has changed for them.
    void update(const ical::Object* before, const ical::Object& after,
                const store::Booking& booking, News news, const std::set<std::string>& forced);

    /// Cancels or deletes every copy that `update` has not handled.
    void withdraw();

private:
    /// What a colleague has under the event's UID, if they have no copy that is tied to it.
    struct Untied {
        /// An invitation from the same organizer that arrived in another way.
        std::optional<store::StoredCopy> copy{};
        bool isBlocked = false;  ///< An unrelated object has the UID.
    };

    const Untied& untiedOf(const mapping::Party& colleague, const std::string& uid,
                           const std::string& sender) const;
    void serveHolder(CopyWriter& writer, const mapping::Party& party);
    void serveColleague(CopyWriter& writer, const mapping::Party& party, bool announce,
                        const std::string& sender);

    Transaction& tx_;
    const store::Record& event_;
    std::map<std::string, store::StoredCopy> copies_;  ///< By the owner of their calendar.
    mutable std::map<std::string, Untied> untied_;     ///< By the user's name.
    bool isCrowded_ = false;
};

}  // namespace caviar::service
