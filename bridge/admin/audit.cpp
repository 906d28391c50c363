#include "bridge/admin/audit.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "bridge/admin/gluing.h"
#include "bridge/policy/spacing.h"
#include "bridge/site/config_guard.h"
#include "bridge/site/events/booking_store.h"
#include "bridge/site/events/busy_time.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/store/events/notices.h"
#include "bridge/store/facts.h"
#include "bridge/store/schema.h"
#include "caldav/paths.h"
#include "mapping/booking/reconcile.h"
#include "mapping/model/occasions.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using store::Record;

class Auditor {
public:
    explicit Auditor(Transaction& tx) : tx_(tx) {}

    Audit run() {
        for (const std::string& fault : store::faultsIn(tx_.database)) {
            report("database: " + fault);
        }
        if (store::Facts(tx_.database).get("basis") && !isConfigCurrent(tx_)) {
            report(
                "configuration: the time zone or the registration has changed; start the server to "
                "take it up");
        }
        guarded("the laws", [&] { checkLaws(); });
        guarded("the parts and buffers", [&] {
            for (const Crowding& each : findCrowding(tx_)) {
                (each.predatesRule ? audit_.notes : audit_.breaches).push_back(each.line);
            }
        });
        if (!store::readNotices(tx_.database).keepsInvariant()) {
            report("notices: a screen shows a page that is not public");
        }
        for (const store::Calendar& calendar : tx_.calendars.all()) {
            if (calendar.name != caldav::inboxName) calendars_.emplace(calendar.id, calendar);
        }
        for (const auto& each : calendars_) {
            const store::Calendar& calendar = each.second;
            tx_.objects.forEachIn(calendar.id, [&](const Record& record) {
                if (!isCopyOfBooking(record)) checkWithCopies(calendar, record);
            });
        }
        guarded("the holds", [&] { compareWithLedger(); });
        return std::move(audit_);
    }

private:
    static std::string pathOf(const store::Calendar& calendar, const Record& record) {
        return calendar.owner + '/' + calendar.name + '/' + record.name;
    }

    void report(const std::string& line) { audit_.breaches.push_back(mapping::printable(line)); }

    template <class Check>
    void guarded(const std::string& what, const Check& check) {
        try {
            check();
        } catch (const std::exception& error) {
            report(fmt::format("gluing invariant: {} cannot be read: {}", what, error.what()));
        }
    }

    std::string when(core::Interval span, bool inDates) const {
        return inDates ? mapping::datesWords(span) : mapping::spanWords(span, *tx_.config.zone());
    }

    /// A meeting's number, with its UID if it has an object.
    std::string named(const std::string& key) const {
        const std::optional<Record> record = tx_.objects.find(objectIdOf(key));
        return record ? fmt::format("{} (UID {})", key, record->uid) : key;
    }

    void checkLaws() {
        for (const core::Breach& breach : tx_.site().audit()) {
            const bool inDates =
                breach.law == 3 || breach.law == 4 || breach.law == 7 || breach.law == 9;
            report(fmt::format("law {} ({}): {}{}, {}", breach.law, core::statementOf(breach.law),
                               named(breach.subject),
                               breach.other.empty() ? "" : " with " + named(breach.other),
                               when(breach.when, inDates)));
        }
    }

    /// The times at which each owner's calendar shows a booking.
    using Shown = std::map<std::string, core::Times>;

    void complain(const store::Calendar& calendar, const Record& record, std::string_view fault) {
        report(fmt::format("gluing invariant: {} (UID {}) {}", pathOf(calendar, record), record.uid,
                           fault));
    }

    /// Such a copy is checked along with its booking, so that it is read only once.
    bool isCopyOfBooking(const Record& record) const {
        if (!record.isCopy() || record.is(Record::Booked)) return false;
        const std::optional<Record> origin = tx_.objects.find(record.origin);
        return origin && origin->is(Record::Booked);
    }

    void checkWithCopies(const store::Calendar& calendar, const Record& record) {
        const bool isBooked = record.is(Record::Booked);
        const Shown shown = isBooked ? checkCopiesOf(record) : Shown();
        guarded(pathOf(calendar, record), [&] {
            if (record.origin != store::ObjectId::None && !tx_.objects.find(record.origin)) {
                complain(calendar, record, "stands for an event that is gone");
            }
            const ical::Object object = checkObject(calendar, record);
            if (isBooked) checkBooking(calendar, record, object, shown);
        });
    }

    Shown checkCopiesOf(const Record& event) {
        Shown shown;
        for (const Record& copy : tx_.objects.withOrigin(event.id)) {
            const auto calendar = calendars_.find(copy.calendar);
            if (!copy.isCopy() || copy.is(Record::Booked) || calendar == calendars_.end()) continue;
            guarded(pathOf(calendar->second, copy), [&] {
                const ical::Object object = checkObject(calendar->second, copy);
                if (!calendar->second.isPersonal()) {
                    shown.emplace(calendar->second.owner, timesOf(object));
                }
            });
        }
        return shown;
    }

    core::Times timesOf(const ical::Object& object) const {
        core::Times times;
        for (const mapping::Occasion& each : mapping::occasionsOf(object.timeline())) {
            times = times | each.times(tx_.config.siteZone());
        }
        return times;
    }

    ical::Object checkObject(const store::Calendar& calendar, const Record& record) {
        ++audit_.objects;
        ical::Object object = tx_.read(record);
        if (object.uid() != record.uid) complain(calendar, record, "has another UID in its text");
        if (timetableOf(tx_, calendar, object) != tx_.occurrences.of(record)) {
            complain(calendar, record, "is indexed at other times than it has");
        }
        if (record.isSlip() && !mapping::occasionsOf(object.timeline()).empty()) {
            complain(calendar, record, "is a slip, but is not cancelled");
        }
        if (!calendar.isPersonal() && !record.isSlip() && !record.isCopy() &&
            !record.is(Record::Booked)) {
            complain(calendar, record, "is on site, but holds nothing");
        }
        return object;
    }

    void checkBooking(const store::Calendar& calendar, const Record& record,
                      const ical::Object& object, const Shown& shown) {
        const store::Booking booking = tx_.bookingOf(record);
        const mapping::Wishes wishes = wishesOf(object, booking.roster, tx_.config.siteZone());
        if (booking.roster.onSite()) ++audit_.bookings;
        if (!wishes.denials.empty() || !mapping::sameClaims(wishes.claims, booking.claims)) {
            complain(calendar, record, "claims other things than were booked for it");
        }
        for (const auto& [claim, times] : wishes.claims) {
            claimed_.add(meetingOf(record.id).text(), claim, times);
        }
        for (const mapping::Party& party : booking.roster.parties()) {
            if (party.isResource() && isClaimed(wishes.claims, party) &&
                party.id != calendar.owner && !isShownTo(party, shown, wishes.claims)) {
                complain(calendar, record,
                         "is not shown at its times in the calendar of " + party.id);
            }
        }
    }

    static bool isShownTo(const mapping::Party& resource, const Shown& shown,
                          const mapping::Claims& claims) {
        const auto own = shown.find(resource.id);
        return own != shown.end() &&
               std::all_of(claims.begin(), claims.end(), [&](const auto& each) {
                   return each.first.resource != resource.id || each.first.isInDates() ||
                          missing(each.second, own->second).empty();
               });
    }

    void compareWithLedger() {
        for (const Gluing::Mismatch& each : claimed_.compareWithLedger()) {
            report(fmt::format("gluing invariant: {} {}{}, {}, {}", each.part, named(each.resource),
                               each.user.empty() ? "" : " for " + named(each.user),
                               when(each.when, each.inDates),
                               each.isHeld ? "is held, but no event claims it"
                                           : "is claimed by an event, but not held"));
        }
    }

    Transaction& tx_;
    std::map<store::CalendarId, store::Calendar> calendars_;
    Gluing claimed_{tx_};
    Audit audit_;
};

}  // namespace

Audit audit(Transaction& tx) {
    return Auditor(tx).run();
}

}  // namespace caviar::service
