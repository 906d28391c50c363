#pragma once

#include "bridge/base/error.h"
#include "bridge/site/site_config.h"
#include "bridge/store/app_passwords.h"
#include "bridge/store/booking.h"
#include "bridge/store/correspondence.h"
#include "bridge/store/mirror.h"
#include "bridge/store/occurrences.h"
#include "bridge/store/outcomes.h"
#include "bridge/store/presence.h"
#include "bridge/store/rule_tables.h"
#include "bridge/store/site_tables.h"
#include "bridge/store/sql_ledger.h"
#include "bridge/store/users.h"
#include "core/site.h"

namespace caviar::service {

/// The site as one transaction or one snapshot sees it, at one time.
struct Transaction {
    Transaction(store::Database& connection, const SiteConfig& configuration, ical::Instant time);

    store::Database& database;
    const SiteConfig& config;
    ical::Instant now;
    store::Users users{database};
    store::Calendars calendars{database};
    store::Objects objects{database};
    store::Occurrences occurrences{database};
    store::Facts facts{database};
    store::Links links{database};
    store::Removals removals{database};
    store::Journal journal{database};
    store::Outcomes outcomes{database};
    store::DoneTasks doneTasks{database};
    store::MailQueue mailQueue{database};
    store::Correspondence correspondence{database};
    store::Mirror mirror{database};
    store::Presences presences{database};
    store::WebLogins webLogins{database};
    store::AppPasswords appPasswords{database};
    store::Closures closures{database};
    store::Requests requests{database};
    store::CheckIns checkIns{database};
    store::SqlLedger ledger;
    std::set<std::string> freed;  ///< Resources that may have come free, for the waiting lists.

    core::Site site() { return {ledger, config}; }

    ical::Object read(const store::Record& record) const {
        return ical::Object::stored(objects.data(record.id), config.zone());
    }
    /// Returns the organizer's event if the record is a copy, and otherwise the record itself.
    store::Record eventOf(const store::Record& record) const {
        return record.isCopy() ? objects.find(record.origin).value() : record;
    }
    /// Makes an Object from text that the server derived from input which it has already checked.
    ical::Object objectOf(ical::Component calendar) const;
    /// Returns an empty booking if the object has none.
    store::Booking bookingOf(const store::Record& record) const;
};

/// In the ledger, a meeting or a trip is named by the number of its object.
core::Meeting meetingOf(store::ObjectId id);
store::ObjectId objectIdOf(std::string_view meeting);

}  // namespace caviar::service
