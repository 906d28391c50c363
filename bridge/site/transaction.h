#pragma once

#include "bridge/base/error.h"
#include "bridge/site/site_config.h"
#include "bridge/store/events/booking.h"
#include "bridge/store/events/occurrences.h"
#include "bridge/store/events/sql_ledger.h"
#include "bridge/store/people/users.h"
#include "core/site.h"

namespace caviar::service {

class SnapshotSearches;

/// A resource on which something has changed that may help those who wait for it.
struct Freed {
    std::string resource;
    core::Times times{};  ///< What was given up. It is worked out only if there is a waiting list.
    bool isInDates = false;
};

/// The site as one transaction or one snapshot sees it, at one time. It has the tables that all
/// code needs. Code that needs another includes it, and opens it on `database`.
struct Transaction {
    Transaction(store::Database& connection, const SiteConfig& configuration, ical::Instant time);

    store::Database& database;
    const SiteConfig& config;
    ical::Instant now;
    store::Users users{database};
    store::Calendars calendars{database};
    store::Objects objects{database};
    store::Occurrences occurrences{database};
    store::SqlLedger ledger;
    std::vector<Freed> freed;
    SnapshotSearches* searches = nullptr;  ///< Null if searches must run in this transaction.

    core::Site site() { return {ledger, config}; }

    ical::Object read(const store::Record& record) const;
    /// Returns the organizer's event if the record is a copy, and otherwise the record itself.
    store::Record eventOf(const store::Record& record) const {
        return record.isCopy() ? objects.find(record.origin).value() : record;
    }
    /// Makes an Object from text that the server derived from input which it has already checked.
    ical::Object objectOf(ical::Component calendar) const;
    /// Returns an empty booking if the object has none.
    store::Booking bookingOf(const store::Record& record) const;

private:
    /// The last few long texts that were read, since each step of a save asks for them again.
    mutable std::vector<ical::Object> parsed_;
};

/// In the ledger, a meeting or a trip is named by the number of its object.
core::Meeting meetingOf(store::ObjectId id);
store::ObjectId objectIdOf(std::string_view meeting);

}  // namespace caviar::service
