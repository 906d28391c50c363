#include "bridge/booking/internal/new_version.h"

#include "bridge/booking/removed_visitors.h"

namespace caviar::service {
namespace {

using store::Record;

/// Refuses a second event with the same organizer and UID, because participants identify a meeting
/// by those (RFC 6638, 3.2.4.1). Duplicates that each only hold a room are allowed.
std::optional<Error> refuseTwin(const Transaction& tx, const Revision& revision,
                                const mapping::Roster& roster) {
    if (revision.record.is(Record::Booked) || !roster.invitesAnyone()) return {};
    for (const Record& other : tx.objects.bookingsWithUid(revision.event.uid())) {
        if (other.owner != revision.record.owner || !tx.bookingOf(other).roster.invitesAnyone()) {
            continue;
        }
        const store::Calendar calendar = tx.calendars.get(other.calendar);
        const bool speaksForNobody = !calendar.isPersonal() && tx.bookingOf(other).sender.empty();
        if (speaksForNobody) continue;  // Such as each room's imported export of one meeting.
        return Error{.kind = Error::Refused,
                     .message = "You have this meeting in the calendar of " + calendar.owner +
                                " already. Change or delete it there.",
                     .code = "not-allowed",
                     .detail = Error::Detail::DuplicateMeeting,
                     .duplicate = Place{calendar.owner, calendar.name, other.name}};
    }
    return {};
}

ical::Frequency finestRule(const SiteConfig& config) {
    return config.settings().limits.finestRule == config::FinestRule::Daily
               ? ical::Frequency::Daily
               : ical::Frequency::Hourly;
}

}  // namespace

std::optional<Error> checkNewVersion(const Transaction& tx, const Revision& revision,
                                     const mapping::Roster& roster) {
    mapping::requireBookable(revision.event, finestRule(tx.config));
    if (roster.onSite()) {
        mapping::requireFewOccurrences(revision.event, roster, tx.config.limits().occurrences);
    }
    if (auto refusal = refuseTwin(tx, revision, roster)) return refusal;
    return refuseStaleCopy(tx, revision.record.owner, revision.event, roster);
}

}  // namespace caviar::service
