#include "bridge/admin/former_zones.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "bridge/admin/shifts.h"
#include "bridge/policy/spacing.h"
#include "bridge/scheduling/organizer_notices.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/journal.h"
#include "bridge/store/journal.h"
#include "bridge/store/people/traces.h"
#include "mapping/booking/reconcile.h"
#include "mapping/ical/error.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/windows_zones.h"
#include "mapping/model/occasions.h"

namespace caviar::service {
namespace {

using store::Record;

class ZoneUpgrade {
public:
    explicit ZoneUpgrade(Transaction& tx) : tx_(tx) {}

    std::vector<std::string> run() {
        const auto any = [](std::string_view) { return true; };
        for (const store::ObjectId id : store::Traces(tx_.database).objectsWhere(any)) {
            consider(tx_.objects.find(id).value());
        }
        if (shifts_.empty()) return std::move(lines_);
        for (Crowding& each : findCrowding(tx_)) crowded_.insert(std::move(each.bookings));
        // A booking that keeps its old times may block another, so the rest are tried again.
        for (auto failures = tryShifts(); !failures.empty(); failures = tryShifts()) {
            for (const FailedShift& each : failures) keepTimes(each.record, each.reason);
        }
        for (const auto& [id, shift] : shifts_) {
            report(shift.record, "news.shifted", tx_.config.words()("news.shifted_text"),
                   "has moved to this time.");
        }
        return std::move(lines_);
    }

private:
    /// An event is unreadable if, say, only its start is in such a zone, and is now after its end.
    bool isReadable(const ical::Component& calendar) const {
        try {
            tx_.objectOf(calendar);
        } catch (const ical::Invalid&) {
            return false;
        }
        return true;
    }

    void consider(const Record& record) {
        const ical::Component calendar = ical::parse(tx_.objects.data(record.id));
        if (!ical::usesWindowsZone(calendar)) return;
        const std::string noLength = tx_.config.words()("news.unshifted_length");
        if (!isReadable(calendar)) return keepTimes(tx_.eventOf(record), noLength);
        if (!record.is(Record::Booked)) return;
        store::Booking booking = tx_.bookingOf(record);
        mapping::Wishes wishes =
            wishesOf(tx_.objectOf(calendar), booking.roster, tx_.config.siteZone());
        if (!wishes.denials.empty()) return keepTimes(record, noLength);
        if (mapping::sameClaims(booking.claims, wishes.claims)) return;
        shifts_.emplace(record.id, Shift{record, std::move(booking), std::move(wishes.claims)});
    }

    std::vector<FailedShift> tryShifts() {
        std::vector<Shift> shifts;
        shifts.reserve(shifts_.size());
        for (const auto& [id, shift] : shifts_) shifts.push_back(shift);
        store::Savepoint attempt(tx_.database);
        std::vector<FailedShift> failures = shiftAll(tx_, std::move(shifts));
        if (failures.empty()) failures = newlyCrowded();
        if (failures.empty()) attempt.keep();
        return failures;
    }

    /// The laws do not cover a room's parts and buffers. One of each newly clashing pair must not
    /// move.
    std::vector<FailedShift> newlyCrowded() const {
        std::vector<FailedShift> failures;
        for (const Crowding& each : findCrowding(tx_)) {
            const auto id =
                std::find_if(each.bookings.begin(), each.bookings.end(),
                             [&](store::ObjectId one) { return shifts_.contains(one); });
            if (id == each.bookings.end() || crowded_.contains(each.bookings)) continue;
            failures.push_back(
                {shifts_.at(*id).record, tx_.config.words()("news.unshifted_close")});
        }
        return failures;
    }

    void keepTimes(const Record& event, const std::string& reason) {
        shifts_.erase(event.id);
        for (const Record& each : tx_.objects.withOrigin(event.id)) restoreZones(each);
        if (!restoreZones(event) || !event.is(Record::Booked)) return;
        store::Traces(tx_.database).rewriteCorrespondence(event.uid, [&](std::string_view text) {
            return readableMessages(text);
        });
        store::Journal(tx_.database)
            .add({mapping::tickOf(tx_.now), "(configuration)", "Keep-Times", event.uid, ""});
        report(event, "news.unshifted", tx_.config.words()("news.unshifted_text", reason),
               "keeps this time. " + reason);
    }

    /// False if it has no Windows zone, or if that is not why it cannot be read.
    bool restoreZones(Record record) {
        ical::Component calendar = ical::parse(tx_.objects.data(record.id));
        if (!ical::usesWindowsZone(calendar)) return false;
        ical::restoreFormerZones(calendar);
        if (!isReadable(calendar)) return false;
        const store::Booking booking = tx_.bookingOf(record);
        writeObject(tx_, tx_.calendars.get(record.calendar), record,
                    tx_.objectOf(std::move(calendar)),
                    record.is(Record::Booked) ? &booking : nullptr);
        return true;
    }

    /// Restores zones only in unreadable messages, since later messages name dates in the sender's
    /// zone.
    std::string readableMessages(std::string_view text) const {
        if (text.empty()) return "";
        std::string result;
        for (ical::Component& each : ical::parseFile(text)) {
            if (!isReadable(each)) ical::restoreFormerZones(each);
            each.write(result);
        }
        return result;
    }

    void report(const Record& event, std::string_view subject, const std::string& words,
                const std::string& forLog) {
        if (mapping::endOf(tx_.read(event).timeline()) <= tx_.now) return;
        lines_.push_back(fmt::format("Windows time zones are now read differently: {} {}",
                                     describeBooking(tx_, event), forLog));
        const store::Booking booking = tx_.bookingOf(event);
        for (const auto& [claim, times] : booking.claims) {
            if (const config::Resource* resource = tx_.config.resource(claim.resource)) {
                return tellOrganizer(tx_, event, *resource, {subject, words});
            }
        }
    }

    Transaction& tx_;
    std::map<store::ObjectId, Shift> shifts_;
    std::set<std::set<store::ObjectId>> crowded_;  ///< The pairs that were too close before.
    std::vector<std::string> lines_;
};

}  // namespace

std::vector<std::string> followWindowsZones(Transaction& tx) {
    return ZoneUpgrade(tx).run();
}

}  // namespace caviar::service
