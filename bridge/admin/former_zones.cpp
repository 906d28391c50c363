#include "bridge/admin/former_zones.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "bridge/admin/shifts.h"
#include "bridge/policy/spacing.h"
#include "bridge/scheduling/organizer_notices.h"
#include "bridge/site/journal.h"
#include "bridge/site/object_writer.h"
#include "bridge/store/traces.h"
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
    explicit ZoneUpgrade(Work& work) : work_(work) {}

    std::vector<std::string> run() {
        const auto any = [](std::string_view) { return true; };
        for (const store::ObjectId id : store::Traces(work_.database).objectsWhere(any)) {
            consider(work_.objects.find(id).value());
        }
        if (shifts_.empty()) return std::move(lines_);
        for (Crowding& each : findCrowding(work_)) crowded_.insert(std::move(each.bookings));
        // Whoever stays may be in the way of another, so the rest are tried again.
        for (auto failures = tryShifts(); !failures.empty(); failures = tryShifts()) {
            for (const FailedShift& each : failures) keepTimes(each.record, each.reason);
        }
        for (const auto& [id, shift] : shifts_) {
            report(shift.record, "news.shifted", work_.setup.words()("news.shifted_text"),
                   "has moved to this time.");
        }
        return std::move(lines_);
    }

private:
    /// It cannot be if, say, only its start is in such a zone, and now comes after its end.
    bool isReadable(const ical::Component& calendar) const {
        try {
            work_.objectOf(calendar);
        } catch (const ical::Invalid&) {
            return false;
        }
        return true;
    }

    void consider(const Record& record) {
        const ical::Component calendar = ical::parse(work_.objects.data(record.id));
        if (!ical::usesWindowsZone(calendar)) return;
        const std::string noLength = work_.setup.words()("news.unshifted_length");
        if (!isReadable(calendar)) return keepTimes(work_.eventOf(record), noLength);
        if (!record.is(Record::Booked)) return;
        store::Booking booking = work_.bookingOf(record);
        mapping::Wishes wishes =
            wishesOf(work_.objectOf(calendar), booking.roster, work_.setup.siteZone());
        if (!wishes.denials.empty()) return keepTimes(record, noLength);
        if (mapping::sameClaims(booking.claims, wishes.claims)) return;
        shifts_.emplace(record.id, Shift{record, std::move(booking), std::move(wishes.claims)});
    }

    std::vector<FailedShift> tryShifts() {
        std::vector<Shift> shifts;
        shifts.reserve(shifts_.size());
        for (const auto& [id, shift] : shifts_) shifts.push_back(shift);
        store::Savepoint attempt(work_.database);
        std::vector<FailedShift> failures = shiftAll(work_, std::move(shifts));
        if (failures.empty()) failures = newlyCrowded();
        if (failures.empty()) attempt.keep();
        return failures;
    }

    /// The laws know nothing of a room's parts and buffers. One of each pair has to stay.
    std::vector<FailedShift> newlyCrowded() const {
        std::vector<FailedShift> failures;
        for (const Crowding& each : findCrowding(work_)) {
            const auto id =
                std::find_if(each.bookings.begin(), each.bookings.end(),
                             [&](store::ObjectId one) { return shifts_.contains(one); });
            if (id == each.bookings.end() || crowded_.contains(each.bookings)) continue;
            failures.push_back(
                {shifts_.at(*id).record, work_.setup.words()("news.unshifted_close")});
        }
        return failures;
    }

    void keepTimes(const Record& event, const std::string& reason) {
        shifts_.erase(event.id);
        for (const Record& each : work_.objects.withOrigin(event.id)) restoreZones(each);
        if (!restoreZones(event) || !event.is(Record::Booked)) return;
        store::Traces(work_.database).rewriteCorrespondence(event.uid, [&](std::string_view text) {
            return readableMessages(text);
        });
        work_.journal.add(
            {mapping::tickOf(work_.now), "(configuration)", "Keep-Times", event.uid, ""});
        report(event, "news.unshifted", work_.setup.words()("news.unshifted_text", reason),
               "keeps this time. " + reason);
    }

    /// False if it has no Windows zone, or if that is not why it cannot be read.
    bool restoreZones(Record record) {
        ical::Component calendar = ical::parse(work_.objects.data(record.id));
        if (!ical::usesWindowsZone(calendar)) return false;
        ical::restoreFormerZones(calendar);
        if (!isReadable(calendar)) return false;
        const store::Booking booking = work_.bookingOf(record);
        shelve(work_, work_.calendars.get(record.calendar), record,
               work_.objectOf(std::move(calendar)), record.is(Record::Booked) ? &booking : nullptr);
        return true;
    }

    /// The others stay as they are, since later messages name dates in the sender's zone.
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
        if (mapping::endOf(work_.read(event).timeline()) <= work_.now) return;
        lines_.push_back(fmt::format("Windows time zones are now read differently: {} {}",
                                     describeBooking(work_, event), forLog));
        const store::Booking booking = work_.bookingOf(event);
        for (const auto& [claim, times] : booking.claims) {
            if (const config::Resource* resource = work_.setup.resource(claim.resource)) {
                return tellOrganizer(work_, event, *resource, {subject, words});
            }
        }
    }

    Work& work_;
    std::map<store::ObjectId, Shift> shifts_;
    std::set<std::set<store::ObjectId>> crowded_;  ///< The pairs that were too close before.
    std::vector<std::string> lines_;
};

}  // namespace

std::vector<std::string> followWindowsZones(Work& work) {
    return ZoneUpgrade(work).run();
}

}  // namespace caviar::service
