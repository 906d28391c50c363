#include "bridge/connectors/sources/source_events.h"

#include <fmt/core.h>

#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/model/notes.h"
#include "mapping/publishing/publishing.h"

namespace caviar::service {
namespace {

void standIn(ical::Component& entry, const config::Source& source, const SiteConfig& config) {
    const config::Resource& resource = *config.resource(source.resource);
    const std::vector<std::string>& domains = config.settings().site.domains;
    if (resource.role == mapping::Role::Hotel) {
        const std::string address =
            fmt::format("guest+{}@{}", source.id, domains.empty() ? "source.invalid" : domains[0]);
        entry.set(mapping::personProperty("ATTENDEE", address, "Guest of " + source.name));
    }
    if (resource.role == mapping::Role::Dining && !mapping::noteOf(entry, mapping::Note::Seats)) {
        entry.set(ical::Property::ofText(
            "DESCRIPTION",
            ical::trim(fmt::format("Seats: {}\n{}", resource.seats, entry.text("DESCRIPTION")))));
    }
}

bool hasNote(const ical::Object& event, mapping::Note note) {
    return anyEntry(event.calendar(), [&](const ical::Component& entry) {
        return mapping::noteOf(entry, note).has_value();
    });
}

}  // namespace

std::string bookingUidOf(const config::Source& source, const std::string& uid) {
    return ical::stableHash(fmt::format("{} {} {}", source.id, source.resource, uid)) + "@caviar";
}

ical::Object plainEventOf(ical::Component calendar, const std::string& uid,
                          const SiteConfig& config) {
    ical::Component text = mapping::normalised(
        ical::Object(std::move(calendar), config.zone(), config.limits()), config.zone(), {});
    mapping::setUid(text, uid);
    for (ical::Component* entry : text.entries()) entry->remove("ORGANIZER");
    return {std::move(text), config.zone(), config.limits()};
}

ical::Object bookableOf(ical::Component plain, const config::Source& source,
                        const SiteConfig& config) {
    for (ical::Component* entry : plain.entries()) standIn(*entry, source, config);
    ical::Object event(std::move(plain), config.zone(), config.limits());
    ical::requireSize(event.text().size(), config.limits());
    return event;
}

bool takesAllOf(const config::Resource& resource, const ical::Object& plain) {
    return resource.role != mapping::Role::Reception &&
           (resource.role != mapping::Role::Dining || !hasNote(plain, mapping::Note::Seats));
}

bool onlyWantsTimeIn(const config::Resource& resource, const ical::Object& plain) {
    return takesAllOf(resource, plain) &&
           (resource.role != mapping::Role::Dining || !hasNote(plain, mapping::Note::Lunch));
}

}  // namespace caviar::service
