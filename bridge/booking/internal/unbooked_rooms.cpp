#include "bridge/booking/internal/unbooked_rooms.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "bridge/scheduling/outgoing_mail.h"
#include "mapping/ical/line_memo.h"
#include "mapping/model/entry.h"
#include "mapping/model/occasions.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

/// Says which resources the owner has asked for themselves, in an event that cannot book them.
class OwnRequests {
public:
    OwnRequests(const Transaction& tx, const store::User& owner, const store::Record& record,
                const ical::Object& event, const std::string& organizer)
        : tx_(tx), record_(record), event_(event) {
        if (record.exists() && !record.isSlip()) stored_ = tx.read(record);
        const bool invited = anyEntry(event.calendar(), [&](const ical::Component& entry) {
            const ical::Property* own = mapping::attendee(entry, owner.email);
            return own != nullptr && !own->has("ROLE", "CHAIR");
        });
        isAuthor_ = record.is(store::Record::Booked) ||
                    (!record.isCopy() && !invited && !tx.users.withEmail(organizer));
    }

    bool isAuthor() const { return isAuthor_; }

    /// Empty unless the line names such a resource.
    std::optional<mapping::Party> resourceOn(const ical::Property& line) const {
        mapping::Party party = tx_.config.recognise(mapping::addressOf(line));
        if (!party.isResource() || !includes(party, line)) return {};
        return party;
    }

    bool wasDeclined(const std::string& address) const {
        return stored_ && anyEntry(stored_->calendar(), [&](const ical::Component& entry) {
                   const ical::Property* line = mapping::attendee(entry, address);
                   return line != nullptr && line->parameter(mapping::refusedName).has_value();
               });
    }

private:
    bool includes(const mapping::Party& resource, const ical::Property& line) const {
        const bool declined = wasDeclined(resource.address);
        if (!declined && mapping::partstatOf(line) == "DECLINED") return false;
        return (isAuthor_ || declined || isAdded(resource.address)) && !isBookedElsewhere(resource);
    }

    /// Whether the owner added this address. Their client also saves updates that the organizer
    /// mails, but those raise the SEQUENCE.
    bool isAdded(const std::string& address) const {
        if (const auto origin =
                record_.isCopy() ? tx_.objects.find(record_.origin) : std::nullopt) {
            return !mapping::isListed(tx_.read(*origin).calendar(), address);
        }
        return stored_ && !mapping::isListed(stored_->calendar(), address) &&
               sequenceOf(event_.mainEntry()) <= sequenceOf(stored_->mainEntry());
    }

    bool isBookedElsewhere(const mapping::Party& resource) const {
        const std::vector<store::Record> bookings = tx_.objects.bookingsWithUid(event_.uid());
        return std::any_of(bookings.begin(), bookings.end(), [&](const store::Record& each) {
            const store::Booking booking = tx_.bookingOf(each);
            const mapping::Party* party = booking.roster.find(resource.address);
            return each.id != record_.id && party != nullptr && party->refused.empty();
        });
    }

    const Transaction& tx_;
    const store::Record& record_;
    const ical::Object& event_;
    std::optional<ical::Object> stored_;
    bool isAuthor_ = false;
};

std::string whyUnbooked(const mapping::Party& resource, const store::User& owner,
                        const std::string& organizer, bool isAuthor, const mapping::Words& say) {
    const std::string advice =
        isAuthor ? say("advice.make_organizer", owner.email) : say("advice.ask_organizer");
    return say("advice.organizer_only", nameOf(resource), organizer, advice);
}

}  // namespace

UnbookedRooms declineUnbookedRooms(Transaction& tx, const store::User& owner,
                                   const store::Record& record, const ical::Object& event,
                                   const std::string& organizer, bool mails) {
    UnbookedRooms result{event};
    if (event.kind() != "VEVENT") return result;
    const OwnRequests requests(tx, owner, record, event, organizer);
    const std::string code(nameOf(core::Code::NotAllowed));
    ical::Component calendar = event.calendar();
    ical::LineMemo<std::optional<mapping::Party>> asked;
    for (ical::Component* entry : calendar.entries()) {
        if (mapping::isCancelled(*entry)) continue;
        for (ical::Property& line : entry->properties) {
            if (line.name() != "ATTENDEE") continue;
            const std::optional<mapping::Party>& room =
                asked.get(line, [&] { return requests.resourceOn(line); });
            if (!room) continue;
            line.setParameter("PARTSTAT", "DECLINED");
            line.setParameter(mapping::refusedName, code);
            result.reasons[mapping::addressOf(line)] = {
                Error::Refused,
                whyUnbooked(*room, owner, organizer, requests.isAuthor(), tx.config.words()), code};
        }
    }
    if (result.reasons.empty()) return result;
    result.event = tx.objectOf(std::move(calendar));
    // A client that uploads an old calendar expects no room.
    if (!mails || mapping::endOf(event.timeline()) <= tx.now) return result;
    for (const auto& [address, reason] : result.reasons) {
        if (requests.wasDeclined(address)) continue;
        mailNotice(tx, owner.email, tx.config.words()("news.lost", titleOf(tx, event.calendar())),
                   reason.message);
    }
    return result;
}

}  // namespace caviar::service
