#include "bridge/features/self_service/self_service.h"

#include "bridge/scheduling/requests.h"
#include "bridge/site/directory.h"
#include "bridge/site/object_writer.h"
#include "caldav/paths.h"
#include "mapping/ical/instances.h"
#include "mapping/model/entry.h"

namespace caviar::service {
namespace {

using store::Record;

/// An invitation answers each participant on its own. Here one who is newly refused undoes it all.
std::optional<Error> wholly(Work& work, const mapping::Roster& before,
                            const std::function<std::variant<Saved, Error>()>& save,
                            bool mayWait = false) {
    store::Savepoint whole(work.database);
    try {
        std::variant<Saved, Error> result = save();
        if (auto* error = std::get_if<Error>(&result)) return std::move(*error);
        std::optional<Error> first;
        for (auto& [address, reason] : std::get<Saved>(result).declined) {
            const mapping::Party* party = before.find(address);
            const bool resource = work.setup.withEmail(address) != nullptr;
            mapping::Party refused = work.setup.recognise(address);
            refused.refused = reason.code;
            if (mayWait && waits(work, refused)) continue;
            if (resource) return std::move(reason);
            if (!first && (party == nullptr || party->refused.empty())) first = std::move(reason);
        }
        if (!first) whole.keep();
        return first;
    } catch (const ical::Invalid& invalid) {
        return caldav::errorOf(invalid);
    }
}

}  // namespace

std::optional<Error> book(Work& work, const store::User& user, mapping::Draft draft, bool mayWait) {
    if (!work.objects.withUid(user.name, draft.uid).empty()) return {};
    draft.organizer = partyOf(user);
    const store::Calendar calendar =
        ensureCalendar(work, draft.organizer, caldav::defaultCalendarName);
    return wholly(
        work, {},
        [&] {
            const ical::Object event(eventFrom(draft, work.setup.zone(), work.now),
                                     work.setup.zone(), work.setup.limits());
            return WritePath(work, user)
                .save({user.name, calendar.name, freeName(work, calendar.id, draft.uid)}, event,
                      {});
        },
        mayWait);
}

std::optional<OpenBooking> OpenBooking::find(Work& work, const store::User& user,
                                             store::ObjectId id, ical::Instant occurrence) {
    std::optional<Record> record = work.objects.find(id);
    if (!record || record->isSlip()) return {};
    const store::Calendar calendar = work.calendars.get(record->calendar);
    const Access access(work, user, calendar);
    const Record event = work.eventOf(*record);
    const bool own = event.owner == user.name;
    if (!event.is(Record::Booked) || (!own && (calendar.isElsewhere() || !access.mayRead()))) {
        return {};
    }

    const store::Calendar home = work.calendars.get(event.calendar);
    const Access atHome(work, user, home);
    const bool edits = !home.isElsewhere() && atHome.mayRead() && atHome.mayChange(event);
    const std::string text = edits ? atHome.textOf(event) : access.textOf(*record);
    ical::Object object = ical::Object::stored(own && !edits ? work.objects.data(record->id) : text,
                                               work.setup.zone());
    const std::optional<ical::Occurrence> found = occurrenceWithId(object.timeline(), occurrence);
    if (!found || mapping::isCancelled(*found->entry)) return {};
    OpenBooking booking(work, user, std::move(*record), std::move(object), *found);
    const mapping::Mask mask = own ? mapping::Mask::None : access.maskFor(booking.record_);
    booking.legible_ = mask == mapping::Mask::None || (mask == mapping::Mask::Private &&
                                                       found->entry->find("SUMMARY") != nullptr &&
                                                       !mapping::isPrivate(*found->entry));
    booking.edits_ = edits;
    booking.withdraws_ = !calendar.isPersonal() && access.mayChange(booking.record_);
    return booking;
}

OpenBooking::OpenBooking(Work& work, const store::User& user, Record record, ical::Object text,
                         ical::Occurrence occurrence)
    : work_(work),
      user_(user),
      record_(std::move(record)),
      event_(work.eventOf(record_)),
      text_(std::move(text)),
      occurrence_(occurrence) {}

std::vector<mapping::Party> OpenBooking::resources() const {
    const store::Booking booking = work_.bookingOf(event_);
    const std::string here = work_.calendars.get(record_.calendar).owner;
    std::vector<mapping::Party> found;
    for (const mapping::Party& each : booking.roster.parties()) {
        const bool invited = each.address == booking.roster.host() ||
                             mapping::attendee(*occurrence_.entry, each.address) != nullptr;
        if (each.isResource() && (each.id == here || (invited && legible_))) found.push_back(each);
    }
    return found;
}

std::optional<Error> OpenBooking::move(core::Interval time, const config::Resource* room) {
    if (!edits_) return caldav::forbidden(work_.setup.words()("booking.not_yours"));
    const mapping::Roster roster = work_.bookingOf(event_).roster;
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
        return caldav::forbidden(work_.setup.words()("booking.series_in_room"));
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
    return wholly(work_, roster, [&] {
        const ical::Object moved = work_.objectOf(mapping::withTimes(
            text_, occurrence_, mapping::periodOf(time), work_.setup.zone(), work_.now, swap));
        WritePath path(work_, user_);
        if (!leavesHome) return path.save(placeOf(work_, event_), moved, {});
        const store::Calendar target = ensureCalendar(work_, wanted, caldav::defaultCalendarName);
        return path.move(placeOf(work_, event_), {},
                         {target.owner, target.name, freeName(work_, target.id, event_.uid)}, false,
                         &moved);
    });
}

std::optional<Error> OpenBooking::cancel(bool wholeSeries) {
    WritePath path(work_, user_);
    if (!edits_) {
        if (!withdraws_) return caldav::forbidden(work_.setup.words()("booking.not_yours"));
        return path.remove(placeOf(work_, record_), {}, true);
    }
    auto rest = wholeSeries
                    ? std::nullopt
                    : mapping::withoutOccurrence(text_, occurrence_, work_.setup.zone(), work_.now);
    if (!rest) return path.remove(placeOf(work_, event_), {}, true);
    auto saved = path.save(placeOf(work_, event_), work_.objectOf(std::move(*rest)), {});
    auto* error = std::get_if<Error>(&saved);
    return error != nullptr ? std::optional(std::move(*error)) : std::nullopt;
}

}  // namespace caviar::service
