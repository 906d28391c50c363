#include "mapping/model/comparison.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <vector>

#include "mapping/ical/text.h"
#include "mapping/model/entry.h"

namespace caviar::mapping {
namespace {

constexpr std::array<std::string_view, 8> comparedTexts{
    "SUMMARY", "DESCRIPTION", "LOCATION", "URL", "RESOURCES", "ATTACH", "CONFERENCE", "COMMENT"};

/// A rule can be written in many ways, so endless series are compared by their first instances.
constexpr int instancesCompared = 200;

}  // namespace

std::string comparedContent(const ical::Component& entry, Answers answers) {
    const std::string organizer = organizerOf(entry);
    std::vector<std::string> lines;
    for (const ical::Property& property : entry.properties) {
        if (property.name() == "ATTENDEE") {
            std::string line = addressOf(property);
            if (line == organizer) continue;  // Some clients list the organizer.
            line += property.has("ROLE", "NON-PARTICIPANT") ? " true " : " false ";
            if (answers == Answers::Compared) line += partstatOf(property);
            lines.push_back(std::move(line));
        } else if (std::find(comparedTexts.begin(), comparedTexts.end(), property.name()) !=
                   comparedTexts.end()) {
            const std::string text = property.text();
            if (!ical::trim(text).empty()) {
                lines.push_back(fmt::format("{}:{}", property.name(), ical::trim(text)));
            }
        }
    }
    std::vector<std::string_view> sorted(lines.begin(), lines.end());
    std::sort(sorted.begin(), sorted.end());
    sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
    return fmt::format("{} {} {} {}\n{}", isCancelled(entry),
                       entry.keyword("STATUS") == "TENTATIVE", isPrivate(entry), organizer,
                       fmt::join(sorted, "\n"));
}

std::string digestOf(const ical::Object& event,
                     const std::function<std::string(const ical::Component&)>& describe) {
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

std::string timesDigest(const ical::Object& event) {
    return digestOf(event, [](const ical::Component& entry) {
        return std::string(isCancelled(entry) ? "cancelled" : "");
    });
}

std::string contentDigest(const ical::Object& event, Answers answers) {
    return digestOf(event,
                    [&](const ical::Component& entry) { return comparedContent(entry, answers); });
}

bool saysTheSame(const ical::Component& a, const ical::Component& b) {
    return comparedContent(a, Answers::Ignored) == comparedContent(b, Answers::Ignored);
}

}  // namespace caviar::mapping
