#include "mapping/imip/message.h"

#include "mapping/entry.h"
#include "mapping/ical/error.h"
#include "mapping/ical/text.h"

namespace caviar::mapping {

Version versionOf(const ical::Component& entry) {
    const auto stamp = ical::parseDateTime(entry.keyword("DTSTAMP"));
    return {sequenceOf(entry), stamp ? ical::asUtc(stamp->wall) : ical::Instant()};
}

Message::Message(ical::Component calendar) : calendar_(std::move(calendar)) {
    if (calendar_.entries().empty() || mainEntry().name != "VEVENT") {
        throw ical::Invalid("The message holds no event.");
    }
    organizer_ = organizerOf(mainEntry());
    if (organizer_.empty()) throw ical::Invalid("The event has no ORGANIZER with a mail address.");
    if (uid().empty()) throw ical::Invalid("The event has no UID.");
    const ical::Property organizer = *mainEntry().find("ORGANIZER");
    for (ical::Component* entry : calendar_.entries()) {
        if (entry->find("ORGANIZER") == nullptr) entry->set(organizer);
        if (organizerOf(*entry) != organizer_ || ical::uidOf(*entry) != uid()) {
            throw ical::Invalid("The message is about several events. Send each on its own.");
        }
    }
}

bool Message::isSentBy(std::string_view address) const {
    const std::string agent = mainEntry().find("ORGANIZER")->parameter("SENT-BY").value_or("");
    return address == organizer_ || (!address.empty() && addressOf({"SENT-BY", agent}) == address);
}

void Message::addRecipient(const Party& resource) {
    const bool forEveryone = method() == "CANCEL" && mainEntry().find("ATTENDEE") == nullptr;
    if (forEveryone || isListed(calendar_, resource.address)) return;
    ical::Property line = personProperty("ATTENDEE", resource.address, resource.name);
    line.setParameter(unlistedParameter, "TRUE");
    for (ical::Component* entry : calendar_.entries()) entry->properties.push_back(line);
}

}  // namespace caviar::mapping
