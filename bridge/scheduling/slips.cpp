#include "bridge/scheduling/slips.h"

#include <limits>

#include "bridge/site/events/object_writer.h"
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

/// The booking's number follows this prefix, so a deleted slip's name still leads to the booking.
constexpr std::string_view slipPrefix = "slip-";

/// Replaces RECURRENCE-ID in a slip for one occurrence, so that clients show it as a plain event.
constexpr const char* instanceProperty = "X-CAVIAR-INSTANCE";

void rename(ical::Component& entry, const char* from, const char* to) {
    if (ical::Property* found = entry.find(from)) {
        *found = {to, found->value(), found->parameters()};
    }
}

/// If just one occurrence was moved, that override alone: the rest of the series is still booked,
/// and must not be shown struck through. Otherwise the whole event.
ical::Component movedPartOf(const Transaction& tx, const ical::Object& event,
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
    const ical::Object again = tx.objectOf(ical::withOverrides(stored.calendar(), part));
    return mapping::timesDigest(again) == mapping::timesDigest(event) ? part : event.calendar();
}

/// One slip for each booking and author: a second refused move replaces the first.
Record slipBeside(Transaction& tx, const Record& booking, const store::User& author) {
    const store::ObjectId origin = booking.isCopy() ? booking.origin : booking.id;
    for (Record& each : tx.objects.withOrigin(origin)) {
        if (each.audience == author.name && each.calendar == booking.calendar) {
            return std::move(each);
        }
    }
    const std::string uid =
        std::string(slipPrefix) + meetingOf(origin).text() + '-' + store::randomHex(12);
    return {.name = uid + ".ics", .uid = uid, .owner = booking.owner, .origin = origin};
}

/// Finds the stored slip that the event was edited from. A client may save a slip in another
/// calendar, even under a new UID and without its X- properties.
std::optional<ical::Component> slipBehind(const Transaction& tx, const ical::Object& event,
                                          const Record& place, const store::User& author) {
    if (place.isSlip()) return ical::parse(tx.objects.data(place.id));
    if (place.exists() || !anyEntry(event.calendar(), mapping::isCancelled)) return {};
    using Limits = std::numeric_limits<std::int64_t>;
    for (const Record& each : tx.objects.stale(Limits::max(), Limits::min())) {
        if (each.audience != author.name) continue;
        ical::Component slip = ical::parse(tx.objects.data(each.id));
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
bool getsSlips(const SiteConfig& config, std::string_view userAgent) {
    const config::Refusals refusals = config.settings().server.refusals;
    if (refusals != config::Refusals::Auto) return refusals == config::Refusals::Slip;
    return isThunderbird(userAgent) || isDavx5(userAgent);
}

void leaveSlip(Transaction& tx, const store::Calendar& calendar, Record place,
               const store::User& author, const ical::Object& event, const Error& refusal) {
    ical::Component text = event.calendar();
    if (place.exists() && !place.isSlip()) {
        text = movedPartOf(tx, event, tx.read(place));
        unsettle(tx, place);  // The client thinks that the move succeeded.
        place = slipBeside(tx, place, author);
        mapping::setUid(text, place.uid);
    }
    const bool oneOccurrence =
        text.entries().size() == 1 && ical::isSingleOverride(*text.entries().front());
    if (oneOccurrence && place.origin != store::ObjectId::None) {
        rename(*text.entries().front(), "RECURRENCE-ID", instanceProperty);
    }
    mapping::makeSlip(text, refusal.code, refusal.message, tx.config.words());
    place.audience = author.name;
    place.set(Record::Unsettled, true);
    if (!writeObject(tx, calendar, place, tx.objectOf(std::move(text)))) bumpEtag(tx, place);
}

std::vector<Record> companionsOf(const Transaction& tx, store::CalendarId calendar,
                                 const std::string& name) {
    const std::optional<Record> saved = tx.objects.find(calendar, name);
    std::vector<Record> found;
    if (saved && !saved->isSlip()) {
        found = tx.objects.withOrigin(saved->isCopy() ? saved->origin : saved->id);
        std::erase_if(found, [](const Record& each) {
            return !each.isSlip() || !each.is(Record::Unsettled);
        });
    } else if (!saved && name.starts_with(slipPrefix)) {
        const store::ObjectId booking =
            objectIdOf(name.substr(slipPrefix.size(), name.rfind('-') - slipPrefix.size()));
        found = tx.objects.withOrigin(booking);
        if (std::optional<Record> itself = tx.objects.find(booking)) {
            found.push_back(std::move(*itself));
        }
    }
    std::erase_if(found, [&](const Record& each) { return each.calendar != calendar; });
    return found;
}

ical::Object withoutMarks(const Transaction& tx, const ical::Object& event, const Record& place,
                          const store::User& author) {
    const std::optional<ical::Component> slip = slipBehind(tx, event, place, author);
    ical::Component text = event.calendar();
    mapping::unmark(text, slip ? &*slip : nullptr);
    ical::Component& entry = *text.entries().front();
    entry.remove(instanceProperty);
    if (const ical::Property* id =
            slip && place.isSlip() ? slip->entries().front()->find(instanceProperty) : nullptr) {
        entry.set({"RECURRENCE-ID", id->value(), id->parameters()});
    }
    return tx.objectOf(std::move(text));
}

void unsettle(Transaction& tx, Record& record) {
    record.set(Record::Unsettled, true);
    bumpEtag(tx, record);
}

void settle(Transaction& tx, store::ObjectId id) {
    std::optional<Record> record = tx.objects.find(id);
    if (!record || !record->is(Record::Unsettled)) return;
    record->set(Record::Unsettled, false);
    bumpEtag(tx, *record);
}

bool isNote(const store::Record& record) {
    return record.isSlip() && record.uid.starts_with(notePrefix);
}

}  // namespace caviar::service
