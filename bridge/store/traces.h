#pragma once

// Where a person is named, across all tables.

#include <functional>
#include <set>

#include "bridge/store/objects.h"
#include "core/intervals.h"

namespace caviar::store {

class Traces {
public:
    explicit Traces(Database& database) : database_(database) {}

    using Test = std::function<bool(std::string_view text)>;
    using Rewrite = std::function<std::string(std::string_view text)>;

    /// Those whose text or booking passes the test. It reads them all.
    std::vector<ObjectId> objectsWhere(const Test& test) const;
    /// The bookings whose last occurrence has ended by then.
    std::vector<ObjectId> bookingsOver(core::Tick time) const;

    /// In the ledger, the calendars and the journal. The laws do not depend on names, so they hold.
    /// Their links, check-ins and letters go.
    void renameVisitor(const std::string& address, const std::string& alias);
    /// The UIDs of the organizers' messages that pass the test, also of events that were cancelled.
    std::set<std::string> threadsWhere(const Test& test) const;
    /// What is kept of the mail about an event.
    void rewriteCorrespondence(std::string_view uid, const Rewrite& calendar);
    void dropCorrespondence(std::string_view uid);
    /// The subject and text of each waiting letter, and its calendar.
    void rewriteMailQueue(const Rewrite& plain, const Rewrite& calendar);
    /// The sender, subject and reason of each line of the mail log, and who was told.
    void rewriteOutcomes(const Rewrite& plain);

    /// The journal, letters, check-ins at the desk and removals from before then.
    void dropRecordsBefore(core::Tick time);

private:
    Database& database_;
};

}  // namespace caviar::store
