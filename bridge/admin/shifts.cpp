#include "bridge/admin/shifts.h"

#include "bridge/site/events/booking_store.h"
#include "bridge/site/journal.h"
#include "mapping/booking/reconcile.h"

namespace caviar::service {

/// All bookings release their old times before any takes new ones. Registrations change in between,
/// while none of the shifting bookings needs them.
std::vector<FailedShift> shiftAll(Transaction& tx, std::vector<Shift> shifts) {
    std::vector<FailedShift> failures;
    for (const int stage : {0, 1, 2}) {
        for (Shift& shift : shifts) {
            mapping::Claims next = stage == 0 ? shift.booking.claims : shift.wanted;
            if (stage < 2) {
                std::erase_if(next, [](const auto& each) {
                    return each.first.kind != mapping::Claim::Kind::Registration;
                });
            }
            core::Site site = tx.site();
            const core::Meeting meeting = meetingOf(shift.record.id);
            const auto denials = reconcile(site, meeting, shift.booking.claims, next,
                                           shift.booking.roster, tx.config.siteZone());
            if (!denials.empty()) {
                const mapping::Reason reason = explain(SqlBookingStore(tx), site, meeting,
                                                       denials.front(), shift.booking.roster);
                failures.push_back({shift.record, reason.sentence});
            }
            writeJournal(tx, "(configuration)", shift.record.uid, site.steps());
            shift.booking.claims = std::move(next);
        }
        if (!failures.empty()) return failures;
    }
    for (const Shift& shift : shifts) {
        tx.objects.writeText(shift.record.id, tx.objects.data(shift.record.id),
                             toText(shift.booking));
    }
    return {};
}

}  // namespace caviar::service
