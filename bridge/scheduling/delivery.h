#pragma once

#include "bridge/site/transaction.h"

namespace caviar::service {

enum class News : std::uint8_t {
    Announced,  ///< The organizer saved it: colleagues get their copies, and an inbox message.
    Quiet,      ///< Someone answered: colleagues' existing copies are updated without a message.
};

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
    struct Part;
    class Parts;

    std::optional<store::Record> copyFor(const mapping::Party& colleague, const std::string& uid,
                                         const std::string& sender, bool& blocked) const;
    void serveHolder(const mapping::Party& party, const ical::Component& part,
                     const mapping::Roster& roster);
    void serveColleague(const mapping::Party& party, const Part& part, const Part* was,
                        bool announce, const std::string& sender);

    Transaction& tx_;
    const store::Record& event_;
    std::map<std::string, store::Record> copies_;  ///< By the owner of their calendar.
};

}  // namespace caviar::service
