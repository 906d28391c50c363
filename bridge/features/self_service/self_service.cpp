#include "bridge/features/self_service/self_service.h"

#include "bridge/scheduling/requests.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "caldav/paths.h"
#include "mapping/ical/instances.h"
#include "mapping/model/entry.h"

namespace caviar::service {
namespace {

using store::Record;

/// Runs `save` all or nothing. An invitation normally answers each participant separately, but here
/// one newly refused participant undoes the whole change.
std::optional<Error> wholly(Transaction& tx, const mapping::Roster& before,
                            const std::function<std::variant<Saved, Error>()>& save,
                            bool mayWait = false) {
    store::Savepoint whole(tx.database);
    try {
        std::variant<Saved, Error> result = save();
        if (auto* error = std::get_if<Error>(&result)) return std::move(*error);
        std::optional<Error> first;
        for (auto& [address, reason] : std::get<Saved>(result).declined) {
            const mapping::Party* party = before.find(address);
            const bool resource = tx.config.withEmail(address) != nullptr;
            mapping::Party refused = tx.config.recognise(address);
            refused.refused = reason.code;
            if (mayWait && waits(tx, refused)) continue;
            if (resource) return std::move(reason);
            if (!first && (party == nullptr || party->refused.empty())) first = std::move(reason);
        }
        if (!first) whole.keep();
        return first;
    } catch (const ical::Invalid& invalid) {
        return errorOf(invalid);
    }
}

}  // namespace

std::optional<Error> book(Transaction& tx, const store::User& user, mapping::Draft draft,
                          bool mayWait) {
    if (!tx.objects.withUid(user.name, draft.uid).empty()) return {};
    draft.organizer = partyOf(user);
    const store::Calendar calendar =
        ensureCalendar(tx, draft.organizer, caldav::defaultCalendarName);
    return wholly(
        tx, {},
        [&] {
            const ical::Object event(eventFrom(draft, tx.config.zone(), tx.now), tx.config.zone(),
                                     tx.config.limits());
            return CalendarEditor(tx, user).save(
                {user.name, calendar.name, freeName(tx, calendar.id, draft.uid)}, event, {});
        },
        mayWait);
}

std::optional<OpenBooking> OpenBooking::find(Transaction& tx, const store::User& user,
                                             store::ObjectId id, ical::Instant occurrence) {
    std::optional<Record> record = tx.objects.find(id);
    if (!record || record->isSlip()) return {};
    const store::Calendar calendar = tx.calendars.get(record->calendar);
    const Access access(tx, user, calendar);
    const Record event = tx.eventOf(*record);
    const bool own = event.owner == user.name;
    if (!event.is(Record::Booked) || (!own && (calendar.isExternal() || !access.mayRead()))) {
        return {};
    }

    const store::Calendar home = tx.calendars.get(event.calendar);
    const Access atHome(tx, user, home);
    const bool edits = !home.isExternal() && atHome.mayRead() && atHome.mayChange(event);
    const std::string text = edits ? atHome.textOf(event) : access.textOf(*record);
    ical::Object object =
        ical::Object::stored(own && !edits ? tx.objects.data(record->id) : text, tx.config.zone());
    const std::optional<ical::Occurrence> found = occurrenceWithId(object.timeline(), occurrence);
    if (!found || mapping::isCancelled(*found->entry)) return {};
    OpenBooking booking(tx, user, std::move(*record), std::move(object), *found);
    const mapping::Mask mask = own ? mapping::Mask::None : access.maskFor(booking.record_);
    booking.legible_ = mask == mapping::Mask::None || (mask == mapping::Mask::Private &&
                                                       found->entry->find("SUMMARY") != nullptr &&
                                                       !mapping::isPrivate(*found->entry));
    booking.edits_ = edits;
    booking.withdraws_ = !calendar.isPersonal() && access.mayChange(booking.record_);
    return booking;
}

OpenBooking::OpenBooking(Transaction& tx, const store::User& user, Record record, ical::Object text,
                         ical::Occurrence occurrence)
    : tx_(tx),
      user_(user),
      record_(std::move(record)),
      event_(tx.eventOf(record_)),
      text_(std::move(text)),
      occurrence_(occurrence) {}

std::vector<mapping::Party> OpenBooking::resources() const {
    const store::Booking booking = tx_.bookingOf(event_);
    const std::string here = tx_.calendars.get(record_.calendar).owner;
    std::vector<mapping::Party> found;
    for (const mapping::Party& each : booking.roster.parties()) {
        const bool invited = each.address == booking.roster.host() ||
                             mapping::attendee(*occurrence_.entry, each.address) != nullptr;
        if (each.isResource() && (each.id == here || (invited && legible_))) found.push_back(each);
    }
    return found;
}

std::optional<Error> OpenBooking::move(core::Interval time, const config::Resource* room) {
    if (!edits_) return forbidden(tx_.config.words()("booking.not_yours"));
    const mapping::Roster roster = tx_.bookingOf(event_).roster;
    const std::vector<mapping::Party> held = resources();
    const mapping::Party wanted = room != nullptr ? partyOf(*room) : mapping::Party{};
    const auto old = std::find_if(held.begin(), held.end(), [&](const mapping::Party& each) {
        return each.role == wanted.role;
    });
    const bool swaps =
        old != held.end() && std::none_of(held.begin(), held.end(),
                                          [&](const auto& each) { return each.id == wanted.id; });
    const bool leavesHome = swaps && old->address == roster.host();
    if (leavesHome && text_.timeline().recurring) {
        return forbidden(tx_.config.words()("booking.series_in_room"));
    }
    const auto swap = [&](ical::Component& entry) {
        if (!swaps) return;
        if (entry.text("LOCATION") == old->name) {
            entry.set(ical::Property::ofText("LOCATION", wanted.name));
        }
        for (ical::Property* line : mapping::attendees(entry, old->address)) {
            *line = mapping::personProperty("ATTENDEE", wanted.address, wanted.name);
        }
    };
    return wholly(tx_, roster, [&] {
        const ical::Object moved = tx_.objectOf(mapping::withTimes(
            text_, occurrence_, mapping::periodOf(time), tx_.config.zone(), tx_.now, swap));
        CalendarEditor path(tx_, user_);
        if (!leavesHome) return path.save(placeOf(tx_, event_), moved, {});
        const store::Calendar target = ensureCalendar(tx_, wanted, caldav::defaultCalendarName);
        return path.move(placeOf(tx_, event_), {},
                         {target.owner, target.name, freeName(tx_, target.id, event_.uid)}, false,
                         &moved);
    });
}

std::optional<Error> OpenBooking::cancel(bool wholeSeries) {
    CalendarEditor path(tx_, user_);
    if (!edits_) {
        if (!withdraws_) return forbidden(tx_.config.words()("booking.not_yours"));
        return path.remove(placeOf(tx_, record_), {}, true);
    }
    auto rest = wholeSeries
                    ? std::nullopt
                    : mapping::withoutOccurrence(text_, occurrence_, tx_.config.zone(), tx_.now);
    if (!rest) return path.remove(placeOf(tx_, event_), {}, true);
    auto saved = path.save(placeOf(tx_, event_), tx_.objectOf(std::move(*rest)), {});
    auto* error = std::get_if<Error>(&saved);
    return error != nullptr ? std::optional(std::move(*error)) : std::nullopt;
}

}  // namespace caviar::service
