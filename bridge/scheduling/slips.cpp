#include "bridge/scheduling/slips.h"

#include <limits>

#include "bridge/site/object_writer.h"
#include "bridge/store/random.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/itip.h"
#include "mapping/scheduling/marks.h"

namespace caviar::service {
namespace {

using store::Record;

/// The number of the booking follows, so that the name leads to it even when the slip has gone.
constexpr std::string_view slipPrefix = "slip-";

/// Stands for the RECURRENCE-ID in a slip for one occurrence, which clients take as a plain event.
constexpr const char* instanceProperty = "X-CAVIAR-INSTANCE";

void rename(ical::Component& entry, const char* from, const char* to) {
    if (ical::Property* found = entry.find(from)) {
        *found = {to, found->value(), found->parameters()};
    }
}

/// If just one occurrence was moved, that override alone: the rest of the series is still booked,
/// and must not be shown struck through. Otherwise the whole event.
ical::Component movedPartOf(const Work& work, const ical::Object& event,
                            const ical::Object& stored) {
    const ical::Component* moved = nullptr;
    for (const ical::Occurrence& each : event.timeline().listed) {
        if (!ical::isSingleOverride(*each.entry)) continue;
        const auto before = ical::occurrenceWithId(stored.timeline(), each.id);
        if (before && before->period == each.period) continue;
        if (moved != nullptr) return event.calendar();
        moved = each.entry;
    }
    if (moved == nullptr) return event.calendar();
    ical::Component part = *mapping::partOf(
        event.calendar(), [&](const ical::Component& each) { return &each == moved; });
    const ical::Object again = work.objectOf(ical::withOverrides(stored.calendar(), part));
    return mapping::timesDigest(again) == mapping::timesDigest(event) ? part : event.calendar();
}

/// One slip for each booking and author: a second refused move replaces the first.
Record slipBeside(Work& work, const Record& booking, const store::User& author) {
    const store::ObjectId origin = booking.isCopy() ? booking.origin : booking.id;
    for (Record& each : work.objects.withOrigin(origin)) {
        if (each.audience == author.name && each.calendar == booking.calendar) {
            return std::move(each);
        }
    }
    const std::string uid =
        std::string(slipPrefix) + meetingOf(origin).text() + '-' + store::randomHex(12);
    return {.name = uid + ".ics", .uid = uid, .owner = booking.owner, .origin = origin};
}

/// The stored slip of which the event is an edit. A client may save one in another calendar, even
/// under a new UID and without its X- properties.
std::optional<ical::Component> slipBehind(const Work& work, const ical::Object& event,
                                          const Record& place, const store::User& author) {
    if (place.isSlip()) return ical::parse(work.objects.data(place.id));
    if (place.exists() || !anyEntry(event.calendar(), mapping::isCancelled)) return {};
    using Limits = std::numeric_limits<std::int64_t>;
    for (const Record& each : work.objects.stale(Limits::max(), Limits::min())) {
        if (each.audience != author.name) continue;
        ical::Component slip = ical::parse(work.objects.data(each.id));
        if (mapping::comesFrom(event.calendar(), slip)) return slip;
    }
    return {};
}

}  // namespace

bool isThunderbird(std::string_view userAgent) {
    return ical::lower(userAgent).find("thunderbird") != std::string::npos;
}

bool isDavx5(std::string_view userAgent) {
    return ical::lower(userAgent).find("davx5") != std::string::npos;
}

/// Thunderbird drops an event on a 403 without a word, and DAVx5 stops syncing.
bool getsSlips(const Setup& setup, std::string_view userAgent) {
    const config::Refusals refusals = setup.settings().server.refusals;
    if (refusals != config::Refusals::Auto) return refusals == config::Refusals::Slip;
    return isThunderbird(userAgent) || isDavx5(userAgent);
}

void leaveSlip(Work& work, const store::Calendar& calendar, Record place, const store::User& author,
               const ical::Object& event, const Error& refusal) {
    ical::Component text = event.calendar();
    if (place.exists() && !place.isSlip()) {
        text = movedPartOf(work, event, work.read(place));
        unsettle(work, place);  // The client believes that it has moved.
        place = slipBeside(work, place, author);
        mapping::setUid(text, place.uid);
    }
    const bool oneOccurrence =
        text.entries().size() == 1 && ical::isSingleOverride(*text.entries().front());
    if (oneOccurrence && place.origin != store::ObjectId::None) {
        rename(*text.entries().front(), "RECURRENCE-ID", instanceProperty);
    }
    mapping::makeSlip(text, refusal.code, refusal.message);
    place.audience = author.name;
    place.set(Record::Unsettled, true);
    if (!shelve(work, calendar, place, work.objectOf(std::move(text)))) echo(work, place);
}

std::vector<Record> companionsOf(const Work& work, store::CalendarId calendar,
                                 const std::string& name) {
    const std::optional<Record> saved = work.objects.find(calendar, name);
    std::vector<Record> found;
    if (saved && !saved->isSlip()) {
        found = work.objects.withOrigin(saved->isCopy() ? saved->origin : saved->id);
        std::erase_if(found, [](const Record& each) {
            return !each.isSlip() || !each.is(Record::Unsettled);
        });
    } else if (!saved && name.starts_with(slipPrefix)) {
        const store::ObjectId booking =
            objectIdOf(name.substr(slipPrefix.size(), name.rfind('-') - slipPrefix.size()));
        found = work.objects.withOrigin(booking);
        if (std::optional<Record> itself = work.objects.find(booking)) {
            found.push_back(std::move(*itself));
        }
    }
    std::erase_if(found, [&](const Record& each) { return each.calendar != calendar; });
    return found;
}

ical::Object withoutMarks(const Work& work, const ical::Object& event, const Record& place,
                          const store::User& author) {
    const std::optional<ical::Component> slip = slipBehind(work, event, place, author);
    ical::Component text = event.calendar();
    mapping::unmark(text, slip ? &*slip : nullptr);
    ical::Component& entry = *text.entries().front();
    entry.remove(instanceProperty);
    if (const ical::Property* id =
            slip && place.isSlip() ? slip->entries().front()->find(instanceProperty) : nullptr) {
        entry.set({"RECURRENCE-ID", id->value(), id->parameters()});
    }
    return work.objectOf(std::move(text));
}

void unsettle(Work& work, Record& record) {
    record.set(Record::Unsettled, true);
    echo(work, record);
}

void settle(Work& work, store::ObjectId id) {
    std::optional<Record> record = work.objects.find(id);
    if (!record || !record->is(Record::Unsettled)) return;
    record->set(Record::Unsettled, false);
    echo(work, *record);
}

bool isNote(const store::Record& record) {
    return record.isSlip() && record.uid.starts_with(notePrefix);
}

}  // namespace caviar::service
