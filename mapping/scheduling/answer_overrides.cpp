#include "mapping/scheduling/answer_overrides.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <string>
#include <utility>

#include "mapping/ical/instances.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/model/occurrence_index.h"

namespace caviar::mapping {
namespace {

constexpr std::array<std::string_view, 13> timesAndStamps{
    "DTSTART",       "DTEND",   "DURATION", "RRULE",         "RDATE",    "EXDATE",   "EXRULE",
    "RECURRENCE-ID", "DTSTAMP", "CREATED",  "LAST-MODIFIED", "SEQUENCE", "ORGANIZER"};

/// What an organizer can set for a date, besides its time: the values by their property's name.
using DateDetails = std::map<std::string, std::set<std::string>>;

void addDetail(const ical::Property& line, const std::string& organizer, DateDetails& details) {
    const std::string& name = line.name();
    if (name.starts_with("X-") ||
        std::find(timesAndStamps.begin(), timesAndStamps.end(), name) != timesAndStamps.end()) {
        return;
    }
    if (name == "ATTENDEE") {
        if (addressOf(line) == organizer) return;  // Some clients list the organizer.
        details[name].insert(addressOf(line) + ' ' +
                             ical::upper(line.parameter("ROLE").value_or("REQ-PARTICIPANT")) + ' ' +
                             line.parameter(absentName).value_or(""));
    } else if (name == "CATEGORIES") {
        for (const std::string_view item : ical::split(line.value(), ',')) {
            details[name].emplace(item);
        }
    } else if (const std::string text = line.text(); !ical::trim(text).empty()) {
        details[name].emplace(ical::trim(text));
    }
}

DateDetails detailsOfDate(const ical::Component& entry) {
    DateDetails details;
    const std::string organizer = organizerOf(entry);
    for (const ical::Property& line : entry.properties) addDetail(line, organizer, details);
    for (const ical::Component& child : entry.children) {
        details[child.name].insert(child.keyword("ACTION") + child.keyword("TRIGGER"));
    }
    return details;
}

/// The attendees are most of a large meeting, so they are looked at last.
bool haveSameDetails(const ical::Component& a, const ical::Component& b) {
    const auto withoutAttendees = [](ical::Component entry) {
        entry.remove("ATTENDEE");
        return detailsOfDate(entry);
    };
    return withoutAttendees(a) == withoutAttendees(b) && detailsOfDate(a) == detailsOfDate(b);
}

/// Some clients copy a change of the series into its overrides. That is not an edit of the date.
bool hasOwnEdit(DateDetails sent, DateDetails stored, DateDetails series) {
    for (const auto& [name, values] : stored) sent.try_emplace(name);
    return std::any_of(sent.begin(), sent.end(), [&](const auto& each) {
        return each.second != stored[each.first] && each.second != series[each.first];
    });
}

/// The occurrences whose override differs from the series in answers alone, by their start.
std::map<ical::Instant, ical::Occurrence> answerOverridesOf(const ical::Object& event,
                                                            const ical::ZonePtr& floating) {
    const ical::Object plan = withoutExceptions(event, true, floating);
    const OccurrenceIndex planned(plan);
    std::map<ical::Instant, ical::Occurrence> found;
    for (const ical::Occurrence& each : event.timeline().listed) {
        const auto usual =
            ical::isSingleOverride(*each.entry) ? planned.find(each.id) : std::nullopt;
        if (usual && usual->period == each.period && haveSameDetails(*each.entry, *usual->entry)) {
            found.emplace(each.period.begin, each);
        }
    }
    return found;
}

ical::Component withAnswersOf(const ical::Component& former, ical::Component entry) {
    for (ical::Property& line : entry.properties) {
        const ical::Property* answered =
            line.name() == "ATTENDEE" ? attendee(former, addressOf(line)) : nullptr;
        if (answered == nullptr) continue;
        for (const char* name : {"PARTSTAT", "RSVP", "SCHEDULE-STATUS"}) {
            const std::optional<std::string> value = answered->parameter(name);
            value ? line.setParameter(name, *value) : line.removeParameter(name);
        }
    }
    if (sequenceOf(entry) < sequenceOf(former)) entry.set(*former.find("SEQUENCE"));
    return entry;
}

bool isSeriesWithOverrides(const ical::Object& event) {
    return ical::masterOf(event.calendar()) != nullptr &&
           anyEntry(event.calendar(), ical::isSingleOverride);
}

}  // namespace

std::optional<ical::Component> withAnswerOverridesUpdated(const ical::Object& sent,
                                                          const ical::Object& stored,
                                                          const ical::ZonePtr& floating) {
    if (!isSeriesWithOverrides(sent) || !isSeriesWithOverrides(stored)) return {};
    const std::map<ical::Instant, ical::Occurrence> known = answerOverridesOf(stored, floating);
    const ical::Object plan = withoutExceptions(sent, true, floating);
    const OccurrenceIndex planned(plan);
    // When a series moves, Thunderbird shifts each RECURRENCE-ID and leaves the override's times.
    const bool shifted = sent.mainEntry().text("DTSTART") != stored.mainEntry().text("DTSTART");
    std::map<const ical::Component*, std::optional<ical::Component>> replacements;
    for (const ical::Occurrence& each : sent.timeline().listed) {
        const auto old = known.find(each.period.begin);
        if (!ical::isSingleOverride(*each.entry) || old == known.end() ||
            old->second.period != each.period || (old->second.id != each.id && !shifted)) {
            continue;
        }
        const auto usual = plan.timeline().recurring ? planned.find(each.id) : std::nullopt;
        const DateDetails own = detailsOfDate(*each.entry);
        const DateDetails series = detailsOfDate(usual ? *usual->entry : sent.mainEntry());
        if (hasOwnEdit(own, detailsOfDate(*old->second.entry), series)) continue;
        if (!usual || usual->period != each.period) {
            replacements[each.entry] = std::nullopt;
        } else if (own != series) {
            replacements[each.entry] =
                withAnswersOf(*each.entry, ical::overrideFor(*usual, plan.calendar(), floating));
        }
    }
    if (replacements.empty()) return {};
    ical::Component result{sent.calendar().name, sent.calendar().properties};
    for (const ical::Component& child : sent.calendar().children) {
        const auto found = replacements.find(&child);
        if (found == replacements.end()) {
            result.children.push_back(child);
        } else if (std::optional<ical::Component>& replacement = found->second) {
            result.children.push_back(std::move(*replacement));
        }
    }
    return result;
}

}  // namespace caviar::mapping
