#include "bridge/booking/calendar_editor.h"

#include <fmt/core.h>

#include <algorithm>

#include "bridge/booking/decisions.h"
#include "bridge/booking/internal/attendee_copies.h"
#include "bridge/booking/internal/edit.h"
#include "bridge/booking/read_ahead.h"
#include "bridge/booking/takeover.h"
#include "bridge/scheduling/slips.h"
#include "bridge/site/events/booking_store.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/address_changes.h"
#include "bridge/site/people/addresses.h"
#include "bridge/site/people/aliases.h"
#include "bridge/site/people/directory.h"
#include "caldav/paths.h"
#include "mapping/ical/text.h"
#include "mapping/scheduling/itip.h"

namespace caviar::service {
namespace {

using store::Record;

Error uidConflict(const store::Calendar& calendar, const Record& holder, std::string message) {
    return {.kind = Error::Conflict,
            .message = std::move(message),
            .detail = Error::Detail::DuplicateUid,
            .duplicate = Place{calendar.owner, calendar.name, holder.name}};
}

}  // namespace

std::variant<WriteTarget, Error> CalendarEditor::open(const Place& place,
                                                      const caldav::Conditions& conditions) {
    const std::optional<mapping::Party> owner = partyNamed(tx_, place.owner);
    if (!owner || !findCalendar(tx_, *owner, place.calendar)) {
        return Error{Error::Conflict, "There is no such calendar."};
    }
    store::Calendar calendar = ensureCalendar(tx_, *owner, place.calendar);
    Access access(tx_, user_, calendar);
    if (!access.mayRead()) return forbidden("This calendar has not been shared with you.");
    Record record = tx_.objects.find(calendar.id, place.name)
                        .value_or(Record{.calendar = calendar.id, .name = place.name});
    const bool seen = record.exists() && access.sees(record);
    if (!conditions.allowChange(seen ? access.etagOf(record) : "", seen ? record.scheduleTag : "",
                                seen ? std::optional(record.modified) : std::nullopt)) {
        return Error{Error::Changed,
                     seen ? "It has changed since you last fetched it." : "It is no longer there."};
    }
    if (!record.exists()) record.owner = calendar.isPersonal() ? calendar.owner : user_.name;
    return WriteTarget{std::move(calendar), std::move(access), std::move(record)};
}

/// Checks the preconditions of RFC 4791, 5.3.2.1 that depend on the calendar.
std::optional<Error> CalendarEditor::checkObject(const WriteTarget& target,
                                                 const ical::Object& object,
                                                 store::ObjectId leaving) const {
    const std::vector<std::string>& kinds = target.calendar.components;
    if (!target.record.exists() && !target.access.mayAdd()) {
        return forbidden("This calendar is shared with you for reading only.");
    }
    if (target.calendar.name == caldav::inboxName) {
        return forbidden("Only the server puts messages in an inbox.");
    }
    if (std::find(kinds.begin(), kinds.end(), object.kind()) == kinds.end()) {
        return Error{.kind = Error::Refused,
                     .message = "This calendar cannot hold a " + object.kind() + '.',
                     .detail = Error::Detail::UnsupportedComponent};
    }
    if (target.record.exists() && !target.access.sees(target.record)) {
        return uidConflict(target.calendar, target.record, "This name is in use.");
    }
    if (target.record.exists() && target.record.uid != object.uid()) {
        return uidConflict(target.calendar, target.record,
                           "The object at this address has another UID.");
    }
    if (target.record.exists()) return {};
    if (const auto other = tx_.objects.withUid(target.calendar.id, object.uid());
        other && other->id != leaving) {
        return uidConflict(
            target.calendar, *other,
            "The calendar already holds the UID " + ical::inQuotes(object.uid()) + '.');
    }
    return {};
}

std::variant<WriteTarget, Error> CalendarEditor::openToChange(
    const Place& place, const caldav::Conditions& conditions) {
    auto opened = open(place, conditions);
    WriteTarget* target = std::get_if<WriteTarget>(&opened);
    if (target == nullptr) return opened;
    if (!target->record.exists() || !target->access.sees(target->record)) {
        return Error{Error::NotFound, "There is nothing at this address."};
    }
    takeOverAt(tx_, user_, *target, nullptr);
    if (!target->access.mayChange(target->record)) return notYours(*target);
    return opened;
}

std::variant<Saved, Error> CalendarEditor::save(const Place& place, const ical::Object& sent,
                                                const SaveOptions& options) {
    store::Savepoint whole(tx_.database);
    readAheadAt(tx_, user_, place, &sent);
    auto opened = open(place, options.conditions);
    if (auto* error = std::get_if<Error>(&opened)) return std::move(*error);
    WriteTarget& target = std::get<WriteTarget>(opened);
    const bool created = !target.record.exists();
    ical::Object object = withPresentAddresses(tx_, target.calendar,
                                               withMailAddresses(tx_, sent, user_, options.origin));
    takeOverAt(tx_, user_, target, &object);
    if (auto aliased = withAliases(tx_, object.calendar())) {
        object = tx_.objectOf(std::move(*aliased));
    }
    if (auto error = checkObject(target, object, store::ObjectId::None)) return std::move(*error);
    if (isNote(target.record)) {
        bumpEtag(tx_, target.record);
        whole.keep();
        return result(target, false);
    }
    Edit edit(tx_, user_, options.cause);
    if (options.keepsAnswers && options.cause == Cause::Save) {
        edit.setBasis(options.conditions.basis());
    }
    // A manager's answer in the resource's own calendar does not count as an edit of the booking.
    const std::optional<Ruling> answer = answerIn(tx_, user_, target, object);
    if ((!answer || target.calendar.isPersonal()) &&
        (created || !edit.keepOwnAlarms(target, object))) {
        if (!created && !target.access.mayChange(target.record)) return notYours(target);
        if (auto error = edit.apply(target, object, options.slips)) return std::move(*error);
    }
    if (auto error =
            answer ? decide(tx_, user_, answer->request, answer->approved) : std::nullopt) {
        return std::move(*error);
    }
    whole.keep();
    Saved saved = result(target, created);
    saved.declined = edit.declined();
    return saved;
}

std::optional<Error> CalendarEditor::remove(const Place& place,
                                            const caldav::Conditions& conditions, bool reply) {
    store::Savepoint whole(tx_.database);
    readAheadAt(tx_, user_, place, nullptr);
    auto opened = openToChange(place, conditions);
    if (auto* error = std::get_if<Error>(&opened)) return std::move(*error);
    const WriteTarget& target = std::get<WriteTarget>(opened);
    if (auto error = discard(target.calendar, target.record, reply)) return error;
    whole.keep();
    return {};
}

/// The object keeps its identity, so a booking that moves never clashes with itself.
std::variant<Saved, Error> CalendarEditor::move(const Place& from,
                                                const caldav::Conditions& conditions,
                                                const Place& to, bool overwrite,
                                                const ical::Object* edited) {
    store::Savepoint whole(tx_.database);
    auto left = openToChange(from, conditions);
    auto reached = open(to, {});
    for (auto* opened : {&left, &reached}) {
        if (auto* error = std::get_if<Error>(opened)) return std::move(*error);
    }
    const WriteTarget& source = std::get<WriteTarget>(left);
    WriteTarget& target = std::get<WriteTarget>(reached);
    const bool withinHome = source.calendar.isPersonal() && target.calendar.isPersonal();
    if (source.record.origin != store::ObjectId::None && (!withinHome || source.record.isSlip())) {
        return forbidden("This stands for an event that is kept elsewhere. Move that one.");
    }
    if (target.calendar.isPersonal() && target.calendar.owner != source.record.owner) {
        return forbidden("An event cannot be moved into another person's calendar.");
    }
    const bool created = !target.record.exists() || target.record.origin == source.record.id;
    const ical::Object object = withMailAddresses(
        tx_,
        edited != nullptr
            ? *edited
            : ical::Object::stored(source.access.textOf(source.record), tx_.config.zone()),
        user_, "");
    if (auto error = makeRoom(target, source.record, object, overwrite)) return std::move(*error);
    if (auto error = checkObject(target, object, source.record.id)) return std::move(*error);
    target.record = source.record;
    target.record.name = to.name;
    if (auto error = Edit(tx_, user_, Cause::Save).apply(target, object, false)) {
        return std::move(*error);
    }
    whole.keep();
    return result(target, created);
}

/// Deletes the object at the destination, and any copy of the moving event in that calendar.
std::optional<Error> CalendarEditor::makeRoom(WriteTarget& target, const Record& moving,
                                              const ical::Object& object, bool overwrite) {
    if (target.record.exists() && target.record.origin != moving.id) {
        if (!overwrite) return Error{Error::Changed, "There is something at the destination."};
        if (!target.access.mayChange(target.record)) return notYours(target);
        if (auto error = checkObject(target, object, moving.id)) {
            return error;  // RFC 4791, 5.3.2.1.
        }
        if (auto error = refuseOtherOrganizer(tx_, target.record, object)) return error;
        if (auto error = discard(target.calendar, target.record, true)) return error;
    }
    for (const Record& each : tx_.objects.withOrigin(moving.id)) {
        if (each.calendar == target.calendar.id || each.isSlip()) tx_.objects.remove(each);
    }
    target.record = {};
    return {};
}

std::optional<Error> CalendarEditor::removeCalendar(const std::string& name) {
    store::Savepoint whole(tx_.database);
    auto opened = open({user_.name, name}, {});
    if (auto* error = std::get_if<Error>(&opened)) return std::move(*error);
    const store::Calendar& calendar = std::get<WriteTarget>(opened).calendar;
    if (name == caldav::defaultCalendarName || name == caldav::inboxName) {
        return Error{.kind = Error::Refused,
                     .message = "Invitations arrive here, so it cannot be deleted.",
                     .detail = Error::Detail::CalendarNeeded};
    }
    // A registration can be deleted only after the bookings that need it, so this takes two passes.
    for (const bool last : {false, true}) {
        for (const Record& listed : tx_.objects.in(calendar.id)) {
            const std::optional<Record> record = tx_.objects.find(listed.id);
            std::optional<Error> error = record ? discard(calendar, *record, true) : std::nullopt;
            if (error && last) return error;
        }
    }
    tx_.calendars.remove(calendar.id);
    whole.keep();
    return {};
}

std::optional<Error> CalendarEditor::discard(const store::Calendar& calendar, const Record& record,
                                             bool reply) {
    if (record.isCopy() && !calendar.isPersonal()) return withdraw(calendar, record);
    if (auto error = bookings_.release(record)) return error;
    if (auto error = record.isCopy() && reply ? declineInvitation(tx_, bookings_, calendar, record)
                                              : std::nullopt) {
        return error;
    }
    const std::optional<mapping::Party> owner = calendar.isPersonal() || record.owner == user_.name
                                                    ? std::nullopt
                                                    : partyNamed(tx_, record.owner);
    if (owner && !record.isSlip()) {
        ical::Component notice =
            mapping::cancelled(mapping::forOthers(tx_.read(record).calendar()));
        notice.entries().front()->set(
            ical::Property::ofText("COMMENT", tx_.config.words()("reply.deleted", user_.fullName)));
        putInInbox(tx_, *owner, mapping::messageOf(std::move(notice), "CANCEL", tx_.now));
    }
    tx_.objects.remove(record);
    return {};
}

/// Deleting a resource's or a visitor's copy takes them off the event, and its organizer is told.
std::optional<Error> CalendarEditor::withdraw(const store::Calendar& calendar, const Record& copy) {
    const Record event = tx_.objects.find(copy.origin).value();
    Revision revision = bookings_.revise(event, Cause::Answer);
    const config::Resource* room = tx_.config.resource(calendar.owner);
    if (revision.calendar.owner == inWorkspace && room != nullptr && isConnected(*room)) {
        // The room declines in its own calendar, with these words.
        return takeAway(tx_, user_.name, event, *room, core::Code::Withdrawn,
                        tx_.config.words()("workspace.withdrawn", user_.fullName, room->name));
    }
    const store::Booking booking = tx_.bookingOf(event);
    for (const mapping::Party& party : booking.roster.parties()) {
        if (party.id != calendar.owner) continue;
        const std::string sentence =
            tx_.config.words()("reply.withdrawn", user_.fullName, nameOf(party));
        revision.withdrawn = {party.address, refusal(core::Code::Withdrawn, sentence)};
    }
    return bookings_.save(revision);
}

Error CalendarEditor::notYours(const WriteTarget& target) const {
    if (target.calendar.isPersonal()) {
        return forbidden("Only the calendar's owner can change this.");
    }
    const auto owner = target.access.maskFor(target.record) == mapping::Mask::None
                           ? tx_.users.named(target.record.owner)
                           : std::nullopt;
    return forbidden(
        fmt::format("This booking belongs to {}. Only they, the resource's managers and "
                    "administrators can change it.",
                    owner ? owner->fullName : "someone else"));
}

Saved CalendarEditor::result(const WriteTarget& target, bool created) const {
    tx_.database.readAhead([&] { tx_.objects.data(target.record.id); });
    const std::optional<Record> record = tx_.objects.find(target.calendar.id, target.record.name);
    if (!record) return {created};
    return {created, target.access.etagOf(*record), record->scheduleTag,
            target.access.textOf(*record)};
}

Place placeOf(const Transaction& tx, const Record& record) {
    const store::Calendar calendar = tx.calendars.get(record.calendar);
    return {calendar.owner, calendar.name, record.name};
}

}  // namespace caviar::service
