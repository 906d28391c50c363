#include "mapping/imip/rsvps.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "mapping/ical/instances.h"
#include "mapping/ical/text.h"
#include "mapping/model/beds.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/answers.h"

namespace caviar::mapping {
namespace {

using ical::Component;

/// The pairing of guests and rooms as it would be if nobody had declined.
Lodging lodgingOfAll(Component entry, const Roster& roster) {
    for (ical::Property& line : entry.properties) line.removeParameter("PARTSTAT");
    return lodgingOf(entry, Company(entry, roster));
}

void dropSpareBeds(Component& entry, const Roster& roster) {
    const Company company(entry, roster);
    std::vector<const Party*> rooms = company.withRole(Role::Hotel);
    const Lodging all = lodgingOfAll(entry, roster);
    const std::vector<const Party*>& coming = company.visitors;
    const std::size_t guests = all.beds.size() + all.guestsWithoutRoom.size();
    if (guests == 0 ||
        (all.beds.empty() ? all.guestsWithoutRoom.front() : all.beds.front().guest)->role !=
            Role::Visitor) {
        return;  // Colleagues keep their rooms until they are taken off.
    }
    if (rooms.size() <= coming.size() || rooms.size() > guests) return;
    if (coming.empty() && !roster.host().empty()) return entry.set({"STATUS", "CANCELLED"});
    std::set<const Party*> inUse;
    for (const Party* each : coming) inUse.insert(all.roomOf(*each));
    // The room in whose calendar the stay is saved cannot leave it, so another guest moves in.
    const auto rank = [&](const Party* room) {
        return std::pair(room->address != roster.host(), !inUse.contains(room));
    };
    std::stable_sort(rooms.begin(), rooms.end(),
                     [&](const Party* a, const Party* b) { return rank(a) < rank(b); });
    for (std::size_t place = coming.size(); place < rooms.size(); ++place) {
        removeAttendee(entry, rooms[place]->address);
    }
}

}  // namespace

Rsvps::Rsvps(std::string_view text) {
    for (const std::string_view line : ical::split(text, '\n')) {
        const std::vector<std::string_view> words = ical::split(line, ' ');
        const auto instant = [&](std::size_t place) -> std::optional<ical::Instant> {
            const auto time = ical::parseDateTime(words.at(place));
            return time ? std::optional(ical::asUtc(time->wall)) : std::nullopt;
        };
        answers_[instant(0)] = {
            {ical::toInteger(words.at(1)).value_or(0), instant(2).value_or(ical::Instant())},
            std::string(words.at(3))};
    }
}

bool Rsvps::add(const Message& reply, std::string_view address, const ical::Object& invitation,
                const ical::ZonePtr& floating) {
    const auto isStale = [&](std::optional<ical::Instant> id, const Rsvp& rsvp) {
        const auto occurrence =
            id ? ical::occurrenceWithId(invitation.timeline(), *id) : std::nullopt;
        return (id && !occurrence) ||
               rsvp.version.sequence < sequenceOf(id ? *occurrence->entry : invitation.mainEntry());
    };
    std::erase_if(answers_, [&](const auto& each) { return isStale(each.first, each.second); });
    const std::string before = toString();
    ical::InstanceNames names(&invitation.calendar(), floating);
    for (const Component* entry : reply.calendar().entries()) {
        const ical::Property* line = attendee(*entry, address);
        const Rsvp rsvp{versionOf(*entry), line != nullptr ? partstatOf(*line) : ""};
        if (rsvp.partstat != "ACCEPTED" && rsvp.partstat != "DECLINED" &&
            rsvp.partstat != "TENTATIVE") {
            continue;
        }
        const auto id =
            invitation.timeline().recurring ? names.of(*entry, reply.calendar()) : std::nullopt;
        if (!isStale(id, rsvp) && rsvp.version >= answers_[id].version) answers_[id] = rsvp;
    }
    const auto series = answers_.find(std::nullopt);
    const ical::Instant latest =
        series != answers_.end() ? series->second.version.stamp : ical::Instant();
    std::erase_if(answers_, [&](const auto& each) {
        return each.second.partstat.empty() || each.second.version.stamp < latest;
    });
    return toString() != before;
}

std::optional<Component> Rsvps::applyTo(const ical::Object& event, std::string_view address,
                                        const ical::ZonePtr& floating) const {
    std::map<std::optional<ical::Instant>, std::string> partstats;
    for (const auto& [id, rsvp] : answers_) partstats[id] = rsvp.partstat;
    return withAnswers(event, address, partstats, floating);
}

std::string Rsvps::toString() const {
    std::string text;
    for (const auto& [id, rsvp] : answers_) {
        text +=
            fmt::format("{} {} {} {}\n", id ? ical::toString(*id) : "series", rsvp.version.sequence,
                        ical::toString(rsvp.version.stamp), rsvp.partstat);
    }
    return text;
}

Component withoutSpareBeds(Component event, const Roster& roster) {
    for (Component* entry : event.entries()) dropSpareBeds(*entry, roster);
    return event;
}

}  // namespace caviar::mapping
