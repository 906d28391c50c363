#include "mapping/imip/message.h"

#include "mapping/ical/error.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"

namespace caviar::mapping {

namespace {

void markSentTo(ical::Component& calendar, const std::string& address) {
    for (ical::Component* entry : calendar.entries()) {
        for (ical::Property* line : attendees(*entry, address)) {
            line->setParameter(sentToParameter, "TRUE");
        }
    }
}

}  // namespace

Version versionOf(const ical::Component& entry) {
    const auto stamp = ical::parseDateTime(entry.keyword("DTSTAMP"));
    return {sequenceOf(entry), stamp ? ical::asUtc(stamp->wall) : ical::Instant()};
}

Message::Message(ical::Component calendar) : calendar_(std::move(calendar)) {
    if (calendar_.entries().empty() || mainEntry().name != "VEVENT") {
        throw ical::Invalid("The message holds no event.");
    }
    organizer_ = organizerOf(mainEntry());
    if (organizer_.empty() && (method() == "REQUEST" || method() == "CANCEL")) {
        throw ical::Invalid("The event has no ORGANIZER with a mail address.");
    }
    if (uid().empty()) throw ical::Invalid("The event has no UID.");
    const std::optional<ical::Property> organizer =
        organizer_.empty() ? std::nullopt : std::optional(*mainEntry().find("ORGANIZER"));
    for (ical::Component* entry : calendar_.entries()) {
        if (organizer && entry->find("ORGANIZER") == nullptr) entry->set(*organizer);
        if (organizerOf(*entry) != organizer_ || ical::uidOf(*entry) != uid()) {
            throw ical::Invalid("The message is about several events. Send each on its own.");
        }
    }
}

bool Message::isSentBy(std::string_view address) const {
    if (organizer_.empty()) return false;
    const std::string agent = mainEntry().find("ORGANIZER")->parameter("SENT-BY").value_or("");
    return address == organizer_ || (!address.empty() && addressOf({"SENT-BY", agent}) == address);
}

void Message::addRecipient(const Party& resource) {
    const bool forEveryone = method() == "CANCEL" && mainEntry().find("ATTENDEE") == nullptr;
    if (forEveryone) return;
    if (isListed(calendar_, resource.address)) {
        if (method() == "CANCEL") markSentTo(calendar_, resource.address);
        return;
    }
    ical::Property line = personProperty("ATTENDEE", resource.address, resource.name);
    line.setParameter(unlistedParameter, "TRUE");
    for (ical::Component* entry : calendar_.entries()) entry->properties.push_back(line);
}

void Message::removeRecipient(const std::string& address) {
    for (ical::Component* entry : calendar_.entries()) removeAttendee(*entry, address);
}

Message Message::recognised(const Recognise& recognise) const {
    Message copy = *this;
    copy.resources_ = readdressResources(copy.calendar_, recognise);
    return copy;
}

std::vector<Party> readdressResources(ical::Component& calendar, const Recognise& recognise) {
    std::map<std::string, Party> known;
    Roster resources;
    for (ical::Component* entry : calendar.entries()) {
        for (ical::Property& line : entry->properties) {
            const std::string address = line.name() == "ATTENDEE" ? addressOf(line) : "";
            if (address.empty()) continue;
            if (!known.contains(address)) known.emplace(address, recognise(address));
            const Party& party = known.at(address);
            if (!party.isResource()) continue;
            resources.add(party);
            if (party.address == address) continue;
            line.setValue("mailto:" + party.address);
            line.setParameter(formerParameter, "TRUE");
        }
    }
    return resources.parties();
}

}  // namespace caviar::mapping
