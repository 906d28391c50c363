#include "bridge/connectors/workspace/google/events.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "mapping/ical/error.h"
#include "mapping/ical/object.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"
#include "mapping/model/description.h"

namespace caviar::workspace {
namespace {

std::string withoutSeparators(std::string text) {
    std::erase_if(text, [](char each) { return each == '-' || each == ':'; });
    return text;
}

/// RFC 3339, such as 2030-06-03T10:00:00+01:00. Without an offset, the time is in `zone`.
std::optional<ical::Instant> parseRfc3339(const std::string& text, const ical::Zone& zone) {
    constexpr std::size_t length = 19;  // Up to the seconds.
    const auto time = ical::parseDateTime(ical::upper(withoutSeparators(text.substr(0, length))));
    if (!time || text.size() < length) return {};
    const std::size_t sign = text.find_first_of("Zz+-", length);
    if (sign == std::string::npos) return zone.toInstant(time->wall);
    if (text[sign] == 'Z' || text[sign] == 'z') return ical::asUtc(time->wall);
    const auto offset = ical::parseUtcOffset(text[sign] + withoutSeparators(text.substr(sign + 1)));
    return ical::asUtc(time->wall) - offset.value_or(ical::Seconds(0));
}

/// A time is written in UTC, which is never ambiguous, unless it `repeats` by its zone's clock.
void addTime(Entry& entry, const std::string& name, const Json& time, bool repeats,
             const ical::ZonePtr& usualZone) {
    if (const std::string date = time["date"].text(); !date.empty()) {
        entry.times.push_back({name, withoutSeparators(date), {{"VALUE", "DATE"}}});
        return;
    }
    const ical::ZonePtr named = ical::systemZone(time["timeZone"].text());
    const ical::Zone& zone = named ? *named : *usualZone;
    const std::optional<ical::Instant> instant = parseRfc3339(time["dateTime"].text(), zone);
    if (instant && repeats) {
        const ical::DateTime wall{zone.toWall(*instant)};
        entry.times.push_back({name, ical::toString(wall), {{"TZID", zone.text()}}});
    } else if (instant) {
        entry.times.emplace_back(name, ical::toString(*instant));
    }
}

/// Throws ical::Invalid.
void addRecurrence(Entry& entry, const Json& lines) {
    for (const Json& line : lines.items()) {
        const std::string text = fmt::format("BEGIN:VEVENT\r\n{}\r\nEND:VEVENT\r\n", line.text());
        for (const ical::Property& each : ical::parsePart(text).properties) {
            const std::string& name = each.name();
            if (name == "RRULE" || name == "EXRULE" || name == "RDATE" || name == "EXDATE") {
                entry.times.push_back(each);
            }
        }
    }
}

/// When the last occurrence ends. If that cannot be told, never: so the entry is kept and reported.
ical::Instant lastEndOf(const Entry& entry, const ical::ZonePtr& zone) {
    ical::Component calendar = ical::newCalendar();
    calendar.children.push_back({"VEVENT", entry.times});
    try {
        const ical::Timeline timeline = timelineOf(calendar, zone, ical::Limits().occurrences);
        if (timeline.listed.empty() || !timeline.endless.empty()) return ical::allTime.end;
        return timeline.listed.back().period.end;
    } catch (const ical::Invalid&) {
        return ical::allTime.end;
    }
}

Person googlePerson(const Json& person) {
    return {person["email"].text(), person["displayName"].text()};
}

bool isCalendarAddress(const std::string& address) {
    return ical::lower(address).ends_with(".calendar.google.com");
}

void addPeople(Entry& entry, const Json& item, const std::string& calendarId) {
    const auto isRoom = [&](const Json& person) {
        return person["self"].flag() || ical::sameLetters(person["email"].text(), calendarId);
    };
    bool isInvited = false;
    for (const Json& each : item["attendees"].items()) {
        const Person person = googlePerson(each);
        const std::string status = each["responseStatus"].text();
        if (isRoom(each)) {
            isInvited = true;
            if (status == "accepted") entry.response = Response::Accepted;
            if (status == "declined") entry.response = Response::Declined;
        }
        const bool isResource =
            isRoom(each) || each["resource"].flag() || isCalendarAddress(person.address);
        entry.attendees.push_back({person, isResource, status == "declined"});
    }
    // An event in a room's or a team's calendar has that calendar as its organizer.
    entry.organizer = googlePerson(item["organizer"]);
    const bool isNobodys = entry.organizer.address.empty() || isRoom(item["organizer"]) ||
                           isCalendarAddress(entry.organizer.address);
    if (isNobodys && !item["creator"]["email"].text().empty()) {
        entry.organizer = googlePerson(item["creator"]);
    }
    const bool hidesGuests =
        !item["guestsCanSeeOtherGuests"].flag(true) || item["attendeesOmitted"].flag();
    entry.isDirect = isRoom(item["organizer"]) || (!isInvited && !hidesGuests);
}

/// Deleted events may have nothing but their id, and cancelled dates only their original start.
Entry googleEntry(const Json& item, const ical::ZonePtr& zone) {
    Entry entry{.id = item["id"].text(), .version = item["etag"].text()};
    entry.token = entry.id;
    entry.created = item["created"].text();
    entry.uid = item["iCalUID"].text();
    if (entry.uid.empty()) {
        const std::string series = item["recurringEventId"].text();
        entry.uid = (series.empty() ? entry.id : series) + "@google.com";
    }
    entry.isCancelled = item["status"].text() == "cancelled";
    addTime(entry, "RECURRENCE-ID", item["originalStartTime"], false, zone);
    if (entry.isCancelled) return entry;

    const bool repeats = !item["recurrence"].items().empty();
    addTime(entry, "DTSTART", item["start"], repeats, zone);
    addTime(entry, "DTEND", item["end"], repeats, zone);
    try {
        addRecurrence(entry, item["recurrence"]);
    } catch (const ical::Invalid&) {
        entry.times.clear();  // It is then reported as unusable, and not booked for one date.
    }
    entry.title = item["summary"].text();
    entry.description = mapping::descriptionOf(
        {"VEVENT", {ical::Property::ofText("DESCRIPTION", item["description"].text())}});
    entry.isFree = item["transparency"].text() == "transparent";
    const std::string visibility = item["visibility"].text();
    entry.isPrivate = visibility == "private" || visibility == "confidential";
    return entry;
}

}  // namespace

bool isAllDay(const Entry& entry) {
    return !entry.times.empty() && entry.times.front().has("VALUE", "DATE");
}

GoogleEvents::Event GoogleEvents::eventOf(const Json& item) const {
    Event event{googleEntry(item, zone_), item["recurringEventId"].text(), ical::allTime.begin};
    if (!event.entry.isCancelled) {
        addPeople(event.entry, item, calendarId_);
        event.end = lastEndOf(event.entry, zone_);
    }
    return event;
}

void GoogleEvents::apply(const std::vector<Json>& items) {
    std::map<std::string, Event> changed;
    for (const Json& each : items) changed.insert_or_assign(each["id"].text(), eventOf(each));
    // A series takes its changed dates with it, whether or not Google lists them again.
    std::erase_if(events_, [&](const auto& each) {
        const auto series = changed.find(each.second.seriesId);
        return series != changed.end() && series->second.entry.isCancelled &&
               !each.second.entry.isCancelled;
    });
    for (auto& [id, event] : changed) {
        if (event.entry.isCancelled && event.seriesId.empty()) {
            events_.erase(id);
        } else {
            events_.insert_or_assign(id, std::move(event));
        }
    }
}

const GoogleEvents::Event* GoogleEvents::seriesOf(const Event& event) const {
    const auto found = events_.find(event.seriesId);
    return found == events_.end() ? nullptr : &found->second;
}

std::vector<Entry> GoogleEvents::entriesFor(const Query& query) {
    std::set<std::string> wanted(query.knownIds.begin(), query.knownIds.end());
    for (const auto& [id, event] : events_) {
        if (event.end > query.window.begin) {
            wanted.insert(seriesOf(event) != nullptr ? event.seriesId : id);
        }
    }
    std::erase_if(events_, [&](const auto& each) {
        const bool isSingle = each.second.seriesId.empty() && each.second.entry.times.size() <= 2;
        return isSingle && !wanted.contains(each.first);
    });

    std::vector<Entry> entries;
    for (const auto& [id, event] : events_) {
        const Event* series = seriesOf(event);
        if (!wanted.contains(series != nullptr ? event.seriesId : id)) continue;
        // A cancelled date stays listed after its series has gone, or has changed to whole days.
        const bool fits = series != nullptr && isAllDay(series->entry) == isAllDay(event.entry);
        if (event.entry.isCancelled && (!fits || event.entry.times.empty())) continue;
        Entry& entry = entries.emplace_back(event.entry);
        if (series == nullptr) continue;
        entry.uid = series->entry.uid;
        entry.organizer = series->entry.organizer;
        entry.isDirect = series->entry.isDirect;
    }
    return entries;
}

}  // namespace caviar::workspace
