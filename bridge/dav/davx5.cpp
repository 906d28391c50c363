#include "bridge/dav/davx5.h"

#include <algorithm>
#include <optional>

#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/scheduling/slips.h"
#include "bridge/site/directory.h"
#include "bridge/site/object_writer.h"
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

std::optional<store::Calendar> calendarAt(const Work& work, const Place& place) {
    const std::optional<mapping::Party> owner = partyNamed(work, place.owner);
    return owner ? findCalendar(work, *owner, place.calendar) : std::nullopt;
}

/// Makes clients fetch the object again. Returns its title as the user sees it, if it is there.
std::optional<std::string> sendAgain(Work& work, const store::User& user, const Place& place) {
    const std::optional<store::Calendar> calendar = calendarAt(work, place);
    if (!calendar) return {};
    const Access access(work, user, *calendar);
    std::optional<store::Record> record = work.objects.find(calendar->id, place.name);
    if (!record || !access.mayRead() || !access.sees(*record)) return {};
    echo(work, *record);
    return titleOf(ical::parse(access.textOf(*record)));
}

/// The calendar that was saved to, if the user can have an event there; else their own.
store::Calendar calendarForNote(Work& work, const store::User& user, const Place& place) {
    const std::optional<store::Calendar> calendar = calendarAt(work, place);
    const bool fits =
        calendar && calendar->id != store::CalendarId::None &&
        calendar->name != caldav::inboxName && Access(work, user, *calendar).mayAdd() &&
        std::count(calendar->components.begin(), calendar->components.end(), "VEVENT") > 0;
    return fits ? *calendar : ensureCalendar(work, partyOf(user), caldav::defaultCalendarName);
}

/// An event with the title and the start of what was sent. It is today, all day, if that start is
/// past or cannot be read.
ical::Component outlineOf(const Work& work, std::string_view sent) {
    const ical::DateTime today{work.setup.zone()->toWall(work.now), ical::DateTime::Form::Date};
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
            ical::MomentReader(calendar, work.setup.zone()).read(*start).instant();
        if (time < work.now) return note;
        note.set({"DTSTART", ical::toString(time)});
        note.set({"DURATION", "PT1H"});
    } catch (
        const ical::Invalid&) {  // NOLINT(bugprone-empty-catch): the refusal says what is wrong.
    }
    return note;
}

void leaveNote(Work& work, const store::User& user, const Place& place, std::string_view sent,
               const Error& refusal) {
    const store::Calendar calendar = calendarForNote(work, user, place);
    const std::string uid = noteUidFor(user, place);
    store::Record record =
        work.objects.find(calendar.id, uid + ".ics")
            .value_or(store::Record{.name = uid + ".ics",
                                    .owner = calendar.isPersonal() ? calendar.owner : user.name,
                                    .audience = user.name});
    if (record.audience != user.name) return;
    ical::Component text = ical::newCalendar();
    ical::Component& entry = text.children.emplace_back(outlineOf(work, sent));
    entry.set({"UID", uid});
    entry.set({"DTSTAMP", ical::toString(ical::Instant())});  // So that the text stays the same.
    mapping::makeSlip(text, refusal.code.empty() ? "invalid" : refusal.code,
                      work.setup.words()("note.unsaved", ical::decodeLine(refusal.message)));
    shelve(work, calendar, record, work.objectOf(std::move(text)));
}

}  // namespace

/// RFC 4791, 1.3 allows 409 for a precondition that the user can put right.
Error passableForDavx5(Error refusal) {
    if (refusal.status == 403 && refusal.condition.local.empty()) {
        refusal.condition = caldav::dav("need-privileges");
    }
    if (refusal.condition != caldav::dav("need-privileges")) refusal.status = 409;
    return refusal;
}

void explainRefusedSave(Work& work, const store::User& user, const Place& place,
                        std::string_view sent, const Error& refusal) {
    const std::optional<std::string> title = sendAgain(work, user, place);
    if (!title || refusal.condition != caldav::dav("need-privileges")) {
        return leaveNote(work, user, place, sent, refusal);
    }
    mailNotice(work, user.email, work.setup.words()("note.not_changed", *title), refusal.message);
}

void explainRefusedRemoval(Work& work, const store::User& user, const Place& place,
                           const Error& refusal) {
    if (const std::optional<std::string> title = sendAgain(work, user, place)) {
        mailNotice(work, user.email, work.setup.words()("note.not_deleted", *title),
                   refusal.message);
    }
}

void dropNote(Work& work, const store::User& user, const Place& place) {
    const store::Calendar calendar = calendarForNote(work, user, place);
    const auto note = work.objects.find(calendar.id, noteUidFor(user, place) + ".ics");
    if (note && note->audience == user.name) work.objects.remove(*note);
}

}  // namespace caviar::service
