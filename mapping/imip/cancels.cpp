#include "mapping/imip/cancels.h"

#include <algorithm>

#include "mapping/model/entry.h"

namespace caviar::mapping {

using ical::Component;

bool isDeclineOf(const Component& cancel, const Component& request) {
    const Component& asked = mainEntryOf(request);
    return cancel.find(declineLine) != nullptr &&
           mainEntryOf(cancel).text("RECURRENCE-ID") == asked.text("RECURRENCE-ID") &&
           versionOf(mainEntryOf(cancel)) == versionOf(asked);
}

void applyCancel(const Component& cancel, Component& entry) {
    for (const ical::Property* line : cancel.all("ATTENDEE")) {
        removeAttendee(entry, addressOf(*line));
    }
    if (cancel.find("ATTENDEE") == nullptr ||
        (isCancelled(cancel) && entry.find("ATTENDEE") == nullptr)) {
        entry.set({"STATUS", "CANCELLED"});
    }
}

std::optional<Component> withoutRejoined(Component cancel, const Recipients& recipients) {
    Component& entry = *cancel.entries().front();
    if (cancel.find(declineLine) != nullptr || entry.find("ATTENDEE") == nullptr) return cancel;
    const ical::Instant sent = versionOf(entry).stamp;
    entry.removeIf([&](const ical::Property& line) {
        return line.name() == "ATTENDEE" && recipients.joinedAfter(addressOf(line), sent);
    });
    return entry.find("ATTENDEE") != nullptr ? std::optional(std::move(cancel)) : std::nullopt;
}

std::optional<Component> narrowed(Component cancel, const Component& request) {
    Component& entry = *cancel.entries().front();
    if (sequenceOf(entry) != sequenceOf(request) || entry.find("ATTENDEE") == nullptr) {
        return cancel;
    }
    bool wentToInvited = false;
    bool wentToDropped = false;
    for (const ical::Property* line : entry.all("ATTENDEE")) {
        if (!line->parameter(sentToParameter)) continue;
        (attendee(request, addressOf(*line)) != nullptr ? wentToInvited : wentToDropped) = true;
    }
    entry.removeIf([&](const ical::Property& line) {
        const ical::Property* invited =
            line.name() == "ATTENDEE" ? attendee(request, addressOf(line)) : nullptr;
        return invited != nullptr &&
               ((wentToDropped && !wentToInvited) ||
                (line.parameter(formerParameter) && !invited->parameter(formerParameter)));
    });
    return entry.find("ATTENDEE") != nullptr ? std::optional(std::move(cancel)) : std::nullopt;
}

bool concerns(const Component& cancel, const Message& message) {
    const std::vector<Party>& resources = message.resources();
    return mainEntryOf(cancel).find("ATTENDEE") == nullptr ||
           std::any_of(resources.begin(), resources.end(),
                       [&](const Party& each) { return isListed(cancel, each.address); });
}

}  // namespace caviar::mapping
