#pragma once

// Where a person is named, across all tables.

#include <functional>
#include <set>

#include "bridge/store/events/objects.h"
#include "core/intervals.h"

namespace caviar::store {

class Traces {
public:
    explicit Traces(Database& database) : database_(database) {}

    using Test = std::function<bool(std::string_view text)>;
    using Rewrite = std::function<std::string(std::string_view text)>;

    /// The objects whose text or booking passes the test. This reads every object.
    std::vector<ObjectId> objectsWhere(const Test& test) const;
    /// All that `objectsWhere` tests of one object. A shared text may have more than it shows.
    std::string storedFor(ObjectId object) const;
    /// The bookings whose last occurrence has ended by then.
    std::vector<ObjectId> bookingsOver(core::Tick time) const;

    /// Renames the visitor in the ledger, the calendars and the journal, and deletes their links,
    /// check-ins and mails. The laws do not depend on names, so they still hold.
    void renameVisitor(const std::string& address, const std::string& alias);
    /// The UIDs of the organizers' messages that pass the test, also of events that were cancelled.
    std::set<std::string> threadsWhere(const Test& test) const;
    /// These rewrite or delete the stored mail about an event.
    void rewriteCorrespondence(std::string_view uid, const Rewrite& calendar);
    void dropCorrespondence(std::string_view uid);
    /// Rewrites the subject and text of each queued mail with `plain`, and its calendar with
    /// `calendar`.
    void rewriteMailQueue(const Rewrite& plain, const Rewrite& calendar);
    /// The sender, subject and reason of each line of the mail log, and who was told.
    void rewriteOutcomes(const Rewrite& plain);

    /// Deletes the journal entries, mails, desk check-ins and removals from before that time.
    void dropRecordsBefore(core::Tick time);

private:
    Database& database_;
};

}  // namespace caviar::store
