#include "bridge/scheduling/delivery.h"

#include <utility>

#include "bridge/scheduling/copy_writer.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/model/entry.h"

namespace caviar::service {
namespace {

using mapping::Party;
using mapping::Role;
using store::Record;
using store::StoredCopy;

/// In a larger meeting, people answer all the time. If each answer made the others' If-Match fail,
/// they could hardly get their own in.
constexpr std::size_t mostCopiesRetagged = 50;

bool getsCopy(const Party& party, const store::Booking& booking) {
    if (!party.refused.empty() || party.address == booking.roster.host()) return false;
    if (party.role == Role::Colleague) return !booking.sender.empty() && !party.id.empty();
    return party.isResource() || isClaimed(booking.claims, party);
}

}  // namespace

Delivery::Delivery(Transaction& tx, const Record& event) : tx_(tx), event_(event) {
    for (StoredCopy& each : copiesOf(tx.database, event.id)) {
        copies_.emplace(std::string(each.calendar.owner), std::move(each));
    }
}

const Delivery::Untied& Delivery::untiedOf(const Party& colleague, const std::string& uid,
                                           const std::string& sender) const {
    const auto [known, isNew] = untied_.try_emplace(colleague.id);
    Untied& untied = known->second;
    if (!isNew) return untied;
    for (Record& each : tx_.objects.withUid(colleague.id, uid)) {
        const bool unattached =
            each.origin == store::ObjectId::None && !each.is(Record::Booked) && !each.isSlip();
        untied.isBlocked =
            !unattached || mapping::organizerOf(tx_.read(each).mainEntry()) != sender;
        if (untied.isBlocked) continue;
        untied.copy = {tx_.calendars.get(each.calendar), each,
                       store::SharedTexts(tx_.database).partsOf(each.id)};
        break;
    }
    return untied;
}

bool Delivery::reaches(const Party& colleague, const std::string& uid,
                       const std::string& sender) const {
    return copies_.contains(colleague.id) || !untiedOf(colleague, uid, sender).isBlocked;
}

void Delivery::update(const ical::Object* before, const ical::Object& after,
                      const store::Booking& booking, News news,
                      const std::set<std::string>& forced) {
    isCrowded_ = copies_.size() > mostCopiesRetagged;
    CopyWriter writer(tx_, before, after, booking.roster);
    for (const Party& party : booking.roster.parties()) {
        if (!writer.takesPart(party) || !getsCopy(party, booking)) continue;
        if (party.role != Role::Colleague) {
            serveHolder(writer, party);
        } else {
            const bool announce = news == News::Announced &&
                                  (forced.contains(party.address) || writer.hasNews(party));
            serveColleague(writer, party, announce, booking.sender);
        }
        copies_.erase(party.id);
    }
    writer.finish();
    withdraw();
}

void Delivery::serveHolder(CopyWriter& writer, const Party& party) {
    const auto own = copies_.find(party.id);
    const StoredCopy stored =
        own != copies_.end()
            ? own->second
            : StoredCopy{ensureCalendar(tx_, party, caldav::defaultCalendarName), {}};
    Record copy = stored.record;
    if (!copy.exists()) {
        // A calendar holds a UID once, and another owner may be using this one.
        copy.uid = tx_.objects.withUid(stored.calendar.id, event_.uid)
                       ? store::randomHex(16) + "@caviar"
                       : event_.uid;
        copy.name = freeName(tx_, stored.calendar.id, copy.uid);
        copy.origin = event_.id;
    }
    copy.owner = event_.owner;
    writer.writeForHolder(party, stored, std::move(copy));
}

void Delivery::serveColleague(CopyWriter& writer, const Party& party, bool announce,
                              const std::string& sender) {
    const auto own = copies_.find(party.id);
    std::optional<StoredCopy> stored =
        own != copies_.end() ? own->second : untiedOf(party, event_.uid, sender).copy;
    if (!stored) {
        if (!announce || !reaches(party, event_.uid, sender) || writer.isCancelledFor(party) ||
            writer.isDeclinedBy(party)) {
            return;
        }
        stored = {ensureCalendar(tx_, party, caldav::defaultCalendarName), {}};
    }
    Record copy = stored->record;
    if (!copy.exists()) copy.name = freeName(tx_, stored->calendar.id, event_.uid);
    copy.origin = event_.id;
    copy.owner = party.id;
    if (announce) {
        copy.scheduleTag = store::randomHex(8);
        writer.announce(party, *stored, std::move(copy));
    } else {
        writer.refresh(party, *stored, std::move(copy),
                       isCrowded_ ? Renewal::Bump : Renewal::NewTag);
    }
}

void Delivery::withdraw() {
    CopyCanceller canceller(tx_, event_.uid);
    for (const auto& [owner, stored] : copies_) {
        if (!stored.calendar.isPersonal()) {
            tx_.objects.remove(stored.record);
            continue;
        }
        Record copy = stored.record;
        copy.origin = store::ObjectId::None;
        copy.scheduleTag = store::randomHex(8);
        canceller.cancel(stored, std::move(copy));
    }
    canceller.finish();
    copies_.clear();
}

}  // namespace caviar::service
