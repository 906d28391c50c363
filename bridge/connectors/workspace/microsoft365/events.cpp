#include "bridge/connectors/workspace/microsoft365/events.h"

#include <charconv>

#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"

namespace caviar::workspace::graph {
namespace {

using namespace std::chrono_literals;

// An iCalUId is a global object id in hexadecimal (MS-OXCICAL, 2.1.3.1.1.20.26): a constant, the
// occurrence's date, and data. If another program made the event, the data is "vCal-Uid" and its
// UID.
constexpr std::string_view globalIdStart = "040000008200E00074C5B7101A82E008";
constexpr std::string_view foreignMark = "7643616C2D55696401000000";
constexpr std::size_t dateDigits = 8;
constexpr std::size_t dataStart = 80;

bool isGlobalId(std::string_view upper) {
    return upper.size() >= globalIdStart.size() + dateDigits && upper.starts_with(globalIdStart) &&
           upper.find_first_not_of("0123456789ABCDEF") == std::string_view::npos;
}

unsigned hexValue(std::string_view digits) {
    unsigned value = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), value, 16);
    return value;
}

std::string iCalUIdOf(const Json& event) {
    for (const char* name : {"iCalUId", "iCalUID", "uid"}) {
        if (std::string id = event[name].text(); !id.empty()) return id;
    }
    return "";
}

/// Reads 2030-06-03T09:00:00, and leaves any fraction and offset in the text.
std::optional<ical::WallTime> takeWallTime(std::string_view& text) {
    std::string basic(text.substr(0, 19));
    text.remove_prefix(basic.size());
    std::erase_if(basic, [](char each) { return each == '-' || each == ':'; });
    const std::optional<ical::DateTime> time = ical::parseDateTime(basic);
    return time ? std::optional(time->wall) : std::nullopt;
}

/// `zone` counts unless the text has an offset of its own.
std::optional<ical::Instant> instantIn(std::string_view text, const std::string& zone) {
    const std::optional<ical::WallTime> wall = takeWallTime(text);
    if (!wall) return {};
    if (const std::size_t sign = text.find_first_of("+-"); sign != std::string_view::npos) {
        std::string digits(text.substr(sign));
        std::erase(digits, ':');
        const std::optional<ical::Seconds> offset = ical::parseUtcOffset(digits);
        return offset ? std::optional(ical::asUtc(*wall) - *offset) : std::nullopt;
    }
    if (text.ends_with('Z') || zone.empty() || ical::lower(zone).ends_with("utc")) {
        return ical::asUtc(*wall);
    }
    const ical::ZonePtr named = ical::systemZone(zone);
    return named ? std::optional(named->toInstant(*wall)) : std::nullopt;
}

std::optional<ical::Instant> instantOf(const Json& time, bool isAllDay, const ical::Zone& site) {
    const std::string text = time["dateTime"].text();
    if (!isAllDay) return instantIn(text, time["timeZone"].text());
    std::string_view rest = text;
    const std::optional<ical::WallTime> wall = takeWallTime(rest);
    return wall ? std::optional(site.toInstant(nearestDate(*wall))) : std::nullopt;
}

Person personIn(const Json& recipient) {
    return {recipient["emailAddress"]["address"].text(), recipient["emailAddress"]["name"].text()};
}

Response responseIn(const Json& status) {
    const std::string response = status["response"].text();
    if (response == "accepted") return Response::Accepted;
    return response == "declined" ? Response::Declined : Response::None;
}

}  // namespace

std::string uidIn(const std::string& iCalUId) {
    std::string id = ical::upper(iCalUId);
    if (!isGlobalId(id)) return iCalUId;
    id.replace(globalIdStart.size(), dateDigits, dateDigits, '0');
    if (id.size() < dataStart || !std::string_view(id).substr(dataStart).starts_with(foreignMark)) {
        return id;
    }
    std::string uid;
    for (std::size_t place = dataStart + foreignMark.size(); place + 1 < id.size(); place += 2) {
        const unsigned byte = hexValue(std::string_view(id).substr(place, 2));
        if (byte == 0) break;
        if (byte < ' ' || byte > '~') return id;
        uid += static_cast<char>(byte);
    }
    return uid.empty() ? id : uid;
}

std::optional<Span> spanOf(const Json& event, const ical::Zone& site) {
    const bool isAllDay = event["isAllDay"].flag();
    const std::optional<ical::Instant> begin = instantOf(event["start"], isAllDay, site);
    const std::optional<ical::Instant> end = instantOf(event["end"], isAllDay, site);
    if (!begin || !end) return {};
    return Span{{*begin, *end}, isAllDay};
}

std::optional<ical::Instant> originalStartOf(const Json& event) {
    const std::string text = event["originalStart"].text();
    return text.starts_with("0001") ? std::nullopt : instantIn(text, "");
}

std::optional<ical::Day> dateAtEndOf(const std::string& text) {
    constexpr std::size_t length = 10;
    if (text.size() < length) return {};
    std::string_view date = std::string_view(text).substr(text.size() - length);
    const std::optional<ical::WallTime> wall = takeWallTime(date);
    return wall ? std::optional(ical::dayOf(*wall)) : std::nullopt;
}

std::optional<ical::Day> originalDateOf(const Json& event) {
    if (const auto date = dateAtEndOf(event["occurrenceId"].text())) return date;
    const std::string id = ical::upper(iCalUIdOf(event));
    if (!isGlobalId(id)) return {};
    const std::string_view digits = std::string_view(id).substr(globalIdStart.size(), dateDigits);
    const std::chrono::year_month_day date{
        std::chrono::year(static_cast<int>(hexValue(digits.substr(0, 4)) % 10'000)),
        std::chrono::month(hexValue(digits.substr(4, 2))),
        std::chrono::day(hexValue(digits.substr(6)))};
    return date.ok() ? std::optional(ical::Day(date)) : std::nullopt;
}

ical::Day nearestDate(ical::WallTime time) {
    return ical::dayOf(time + 12h);
}

ical::Property timeLine(std::string name, ical::Instant time, bool isDate, const ical::Zone& site) {
    if (!isDate) return {std::move(name), ical::toString(time)};
    return {
        std::move(name),
        ical::toString(ical::DateTime{nearestDate(site.toWall(time)), ical::DateTime::Form::Date}),
        {{"VALUE", "DATE"}}};
}

Entry entryOf(const Json& event, const Span& span, const ical::Zone& site, const Json& series) {
    const auto own = [&](const char* name) {
        return event[name].isNull() ? series[name] : event[name];
    };
    const Json& whole = series.isNull() ? event : series;
    Entry entry{.id = event["id"].text(),
                .version = event["@odata.etag"].text() + event["changeKey"].text(),
                .uid = uidIn(iCalUIdOf(whole)),
                .organizer = personIn(whole["organizer"]),
                .times = {timeLine("DTSTART", span.period.begin, span.isAllDay, site),
                          timeLine("DTEND", span.period.end, span.isAllDay, site)},
                .title = own("subject").text(),
                .description = own("body")["content"].text(),
                .response = responseIn(own("responseStatus")),
                .token = event["transactionId"].text()};
    if (entry.uid.empty()) entry.uid = whole["id"].text();
    if (own("body").isNull()) entry.description = own("bodyPreview").text();
    for (const Json& each : own("attendees").items()) {
        entry.attendees.push_back({personIn(each), each["type"].text() == "resource",
                                   responseIn(each["status"]) == Response::Declined});
    }
    entry.isDirect =
        whole["isOrganizer"].flag(whole["responseStatus"]["response"].text() == "organizer");
    entry.isFree = own("showAs").text() == "free";
    entry.isCancelled = event["isCancelled"].flag() || series["isCancelled"].flag();
    const std::string sensitivity = own("sensitivity").text();
    entry.isPrivate = sensitivity == "private" || sensitivity == "confidential";
    entry.wantsResponse = own("responseRequested").flag(true);
    entry.created = whole["createdDateTime"].text();
    return entry;
}

Entry singleEntryOf(const Json& event, const Span& span, const ical::Zone& site) {
    Entry entry = entryOf(event, span, site);
    const std::optional<ical::Day> date = originalDateOf(event);
    if (!date && event["seriesMasterId"].text().empty()) return entry;
    std::optional<ical::Instant> start = originalStartOf(event);
    const bool isDate = span.isAllDay || (!start && date);
    if (date && isDate) start = site.toInstant(*date);
    entry.times.push_back(
        timeLine("RECURRENCE-ID", start.value_or(span.period.begin), isDate, site));
    return entry;
}

}  // namespace caviar::workspace::graph
