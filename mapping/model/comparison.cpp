#include "mapping/model/comparison.h"

#include <fmt/format.h>

#include <array>
#include <map>

#include "mapping/ical/text.h"
#include "mapping/model/entry.h"

namespace caviar::mapping {
namespace {

constexpr std::array<std::string_view, 8> comparedTexts{
    "SUMMARY", "DESCRIPTION", "LOCATION", "URL", "RESOURCES", "ATTACH", "CONFERENCE", "COMMENT"};

/// A rule can be written in many ways, so endless series are compared by their first instances.
constexpr int instancesCompared = 200;

std::string contentOf(const ical::Component& entry, Answers answers) {
    std::set<std::string> lines;
    for (const ical::Property& property : entry.properties) {
        if (property.name() == "ATTENDEE") {
            const std::string address = addressOf(property);
            if (address == organizerOf(entry)) continue;  // Some clients list the organizer.
            lines.insert(fmt::format("{} {} {}", address, property.has("ROLE", "NON-PARTICIPANT"),
                                     answers == Answers::Compared ? partstatOf(property) : ""));
        } else if (std::find(comparedTexts.begin(), comparedTexts.end(), property.name()) !=
                   comparedTexts.end()) {
            const std::string text = property.text();
            if (!ical::trim(text).empty()) {
                lines.insert(fmt::format("{}:{}", property.name(), ical::trim(text)));
            }
        }
    }
    return fmt::format("{} {} {} {}\n{}", isCancelled(entry),
                       entry.keyword("STATUS") == "TENTATIVE", isPrivate(entry), organizerOf(entry),
                       fmt::join(lines, "\n"));
}

template <class Describe>
std::string digest(const ical::Object& event, const Describe& describe) {
    std::multiset<std::string> lines;
    std::map<const ical::Component*, std::string> described;
    const auto add = [&](ical::Period period, const ical::Component* entry) {
        if (!described.contains(entry)) {
            described[entry] = ical::stableHash(describe(*entry));
        }
        lines.insert(fmt::format("{} {} {}", period.begin.time_since_epoch().count(),
                                 period.end.time_since_epoch().count(), described[entry]));
    };
    for (const ical::Occurrence& each : event.timeline().listed) add(each.period, each.entry);
    for (const ical::EndlessPart& part : event.timeline().endless) {
        int left = instancesCompared;
        part.repetition.forEach(ical::allTime, [&](ical::Instant id, ical::Period period) {
            if (!part.skipped.contains(id)) add(period, part.entry);
            return --left > 0;
        });
        for (const ical::Instant id : part.skipped) lines.insert("not " + ical::toString(id));
        lines.insert("for ever");
    }
    if (lines.empty()) add({}, &event.mainEntry());
    return fmt::format("{}", fmt::join(lines, "\n"));
}

}  // namespace

std::string timesDigest(const ical::Object& event) {
    return digest(event, [](const ical::Component& entry) {
        return std::string(isCancelled(entry) ? "cancelled" : "");
    });
}

std::string contentDigest(const ical::Object& event, Answers answers) {
    return digest(event, [&](const ical::Component& entry) { return contentOf(entry, answers); });
}

bool saysTheSame(const ical::Component& a, const ical::Component& b) {
    return contentOf(a, Answers::Ignored) == contentOf(b, Answers::Ignored);
}

}  // namespace caviar::mapping
