#include "bridge/dav/davx5.h"

#include <algorithm>
#include <optional>

#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/scheduling/slips.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "caldav/paths.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/moment.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/scheduling/marks.h"

namespace caviar::service {
namespace {

constexpr std::size_t longestNoteTitle = 200;

/// The phone sends a refused new event again with each sync, and gets the same note.
std::string noteUidFor(const store::User& user, const Place& place) {
    return std::string(notePrefix) + ical::stableHash(user.name + '/' + place.owner + '/' +
                                                      place.calendar + '/' + place.name);
}

std::optional<store::Calendar> calendarAt(const Transaction& tx, const Place& place) {
    const std::optional<mapping::Party> owner = partyNamed(tx, place.owner);
    return owner ? findCalendar(tx, *owner, place.calendar) : std::nullopt;
}

/// Makes clients fetch the object again. Returns its title as the user sees it, if it is there.
std::optional<std::string> sendAgain(Transaction& tx, const store::User& user, const Place& place) {
    const std::optional<store::Calendar> calendar = calendarAt(tx, place);
    if (!calendar) return {};
    const Access access(tx, user, *calendar);
    std::optional<store::Record> record = tx.objects.find(calendar->id, place.name);
    if (!record || !access.mayRead() || !access.sees(*record)) return {};
    bumpEtag(tx, *record);
    return titleOf(tx, ical::parse(access.textOf(*record)));
}

/// The calendar that was saved to, if the user can have an event there; else their own.
store::Calendar calendarForNote(Transaction& tx, const store::User& user, const Place& place) {
    const std::optional<store::Calendar> calendar = calendarAt(tx, place);
    const bool fits =
        calendar && calendar->id != store::CalendarId::None &&
        calendar->name != caldav::inboxName && Access(tx, user, *calendar).mayAdd() &&
        std::count(calendar->components.begin(), calendar->components.end(), "VEVENT") > 0;
    return fits ? *calendar : ensureCalendar(tx, partyOf(user), caldav::defaultCalendarName);
}

/// An event with the title and the start of what was sent. It is today, all day, if that start is
/// past or cannot be read.
ical::Component outlineOf(const Transaction& tx, std::string_view sent) {
    const ical::DateTime today{tx.config.zone()->toWall(tx.now), ical::DateTime::Form::Date};
    ical::Component note{"VEVENT"};
    note.set({"DTSTART", toString(today), {{"VALUE", "DATE"}}});
    try {
        const ical::Component calendar = ical::parse(sent);
        if (calendar.entries().empty()) return note;
        const ical::Component& entry = ical::mainEntryOf(calendar);
        note.set(ical::Property::ofText(
            "SUMMARY", ical::shortened(mapping::plainTitleOf(entry), longestNoteTitle)));
        const ical::Property* start = entry.find("DTSTART");
        if (start == nullptr) return note;
        const ical::Instant time =
            ical::MomentReader(calendar, tx.config.zone()).read(*start).instant();
        if (time < tx.now) return note;
        note.set({"DTSTART", ical::toString(time)});
        note.set({"DURATION", "PT1H"});
    } catch (
        const ical::Invalid&) {  // NOLINT(bugprone-empty-catch): the refusal says what is wrong.
    }
    return note;
}

void leaveNote(Transaction& tx, const store::User& user, const Place& place, std::string_view sent,
               const caldav::Error& refusal) {
    const store::Calendar calendar = calendarForNote(tx, user, place);
    const std::string uid = noteUidFor(user, place);
    store::Record record =
        tx.objects.find(calendar.id, uid + ".ics")
            .value_or(store::Record{.name = uid + ".ics",
                                    .owner = calendar.isPersonal() ? calendar.owner : user.name,
                                    .audience = user.name});
    if (record.audience != user.name) return;
    ical::Component text = ical::newCalendar();
    ical::Component& entry = text.children.emplace_back(outlineOf(tx, sent));
    entry.set({"UID", uid});
    entry.set({"DTSTAMP", ical::toString(ical::Instant())});  // So that the text stays the same.
    mapping::makeSlip(text, refusal.code.empty() ? "invalid" : refusal.code,
                      tx.config.words()("note.unsaved", ical::decodeLine(refusal.message)),
                      tx.config.words());
    writeObject(tx, calendar, record, tx.objectOf(std::move(text)));
}

}  // namespace

/// RFC 4791, 1.3 allows 409 for a precondition that the user can put right.
caldav::Error passableForDavx5(caldav::Error refusal) {
    if (refusal.status == 403 && refusal.condition.local.empty()) {
        refusal.condition = caldav::dav("need-privileges");
    }
    if (refusal.condition != caldav::dav("need-privileges")) refusal.status = 409;
    return refusal;
}

void explainRefusedSave(Transaction& tx, const store::User& user, const Place& place,
                        std::string_view sent, const caldav::Error& refusal) {
    const std::optional<std::string> title = sendAgain(tx, user, place);
    if (!title || refusal.condition != caldav::dav("need-privileges")) {
        return leaveNote(tx, user, place, sent, refusal);
    }
    mailNotice(tx, user.email, tx.config.words()("note.not_changed", *title), refusal.message);
}

void explainRefusedRemoval(Transaction& tx, const store::User& user, const Place& place,
                           const caldav::Error& refusal) {
    if (const std::optional<std::string> title = sendAgain(tx, user, place)) {
        mailNotice(tx, user.email, tx.config.words()("note.not_deleted", *title), refusal.message);
    }
}

void dropNote(Transaction& tx, const store::User& user, const Place& place) {
    const store::Calendar calendar = calendarForNote(tx, user, place);
    const auto note = tx.objects.find(calendar.id, noteUidFor(user, place) + ".ics");
    if (note && note->audience == user.name) tx.objects.remove(*note);
}

}  // namespace caviar::service
