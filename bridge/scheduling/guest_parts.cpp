#include "bridge/scheduling/guest_parts.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "bridge/scheduling/meeting_parts.h"
#include "bridge/scheduling/welcome.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/privacy/privacy.h"
#include "mapping/scheduling/itip.h"

namespace caviar::service {
namespace {

using ical::Component;
using mapping::Party;

/// Saving an event in a visitor's calendar invites that visitor.
bool invites(const Component& entry, const Party& party, const mapping::Roster& roster) {
    const ical::Property* line = mapping::attendee(entry, party.address);
    return line != nullptr ? mapping::isScheduledByServer(*line) : party.address == roster.host();
}

/// What `invites` says for each listed address, in one pass.
std::map<std::string, mapping::EntryMask> invitedEntries(const Component& calendar) {
    std::map<std::string, mapping::EntryMask> found;
    for (std::size_t place = 0; place < calendar.children.size(); ++place) {
        if (!calendar.children[place].isEntry()) continue;
        const std::vector<const ical::Property*> lines = calendar.children[place].all("ATTENDEE");
        // Backwards, since someone's first line counts.
        for (auto line = lines.rbegin(); line != lines.rend(); ++line) {
            mapping::EntryMask& entries = found[mapping::addressOf(**line)];
            entries.resize(calendar.children.size());
            entries[place] = mapping::isScheduledByServer(**line);
        }
    }
    return found;
}

bool seesOnlyResources(const Party& party, const mapping::Roster& roster) {
    return party.role == mapping::Role::Visitor && roster.onSite();
}

}  // namespace

GuestParts::GuestParts(const Transaction& tx, const ical::Object& event,
                       const mapping::Roster& roster, const Party& host)
    : tx_(tx), event_(event), roster_(roster), host_(host) {
    if (!isLargeMeeting(event, roster)) return;
    split_ = std::make_unique<mapping::SplitMeeting>(mapping::forOthers(event.calendar()),
                                                     tx.config.zone(),
                                                     mapping::SplitMeeting::Sharing::Attendees);
    entries_ = invitedEntries(event.calendar());
}

GuestPartPtr GuestParts::of(const Party& party) {
    if (!split_ || party.address == roster_.host()) return whole(party);
    const auto entries = entries_.find(party.address);
    if (entries == entries_.end()) return nullptr;
    const auto [known, isNew] = parts_.try_emplace({entries->second, locationsFor(party)});
    if (isNew) known->second = outline(known->first.first, known->first.second);
    return known->second;
}

/// Empty if the organizer's stays. That of a stay would name the rooms of the whole group.
std::string GuestParts::locationFor(const Party& party, const Component& entry) const {
    const bool isStay = !mapping::Company(entry, roster_).withRole(mapping::Role::Hotel).empty();
    return isStay || entry.text("LOCATION").empty() ? placesFor(tx_, entry, roster_, party) : "";
}

/// For each component. Only beds and seats differ between people.
std::vector<std::string> GuestParts::locationsFor(const Party& party) {
    if (!commonLocations_.empty()) return commonLocations_;
    std::vector<std::string> locations;
    for (const Component& each : event_.calendar().children) {
        locations.push_back(each.isEntry() ? locationFor(party, each) : "");
    }
    if (std::none_of(roster_.parties().begin(), roster_.parties().end(), [](const Party& each) {
            return each.role == mapping::Role::Hotel || each.role == mapping::Role::Transport;
        })) {
        commonLocations_ = locations;
    }
    return locations;
}

GuestPartPtr GuestParts::whole(const Party& party) const {
    std::optional<Component> part = mapping::partOf(
        event_.calendar(), [&](const Component& entry) { return invites(entry, party, roster_); });
    if (!part) return nullptr;
    for (Component* entry : part->entries()) {
        if (const std::string places = locationFor(party, *entry); !places.empty()) {
            entry->set(ical::Property::ofText("LOCATION", places));
        }
        if (mapping::attendee(*entry, party.address) == nullptr) {
            entry->properties.push_back(
                mapping::personProperty("ATTENDEE", party.address, party.name));
        }
        mapping::attendees(*entry, party.address).front()->setParameter("RSVP", "TRUE");
    }
    if (seesOnlyResources(party, roster_)) mapping::hideOtherPeople(*part, party, roster_);
    mapping::removePlaceholders(*part);
    return finished(mapping::forOthers(std::move(*part)));
}

GuestPartPtr GuestParts::outline(const mapping::EntryMask& entries,
                                 const std::vector<std::string>& locations) const {
    Component all = split_->outline();
    for (std::size_t place = 0; place < locations.size(); ++place) {
        if (locations[place].empty()) continue;
        all.children[place].set(ical::Property::ofText("LOCATION", locations[place]));
    }
    std::optional<Component> part = mapping::partOf(all, entries);
    if (!part) return nullptr;
    for (Component* entry : part->entries()) {
        // What remains of a series to which they are not invited lists only them.
        if (!mapping::attendeesPlaceholder(*entry)) {
            entry->properties.push_back(
                mapping::Placeholder{"ATTENDEE", "none", "none"}.property());
        }
    }
    return finished(std::move(*part));
}

/// The digest leaves the attendees out, since a change in who else comes does not justify a mail.
GuestPartPtr GuestParts::finished(Component part) const {
    if (allEntries(part, mapping::isCancelled)) return nullptr;
    for (Component* entry : part.entries()) {
        entry->set(mapping::personProperty("ORGANIZER", host_.address, host_.name));
    }
    const ical::Object object = tx_.objectOf(std::move(part));
    const std::string digest = mapping::digestOf(object, [](Component entry) {
        entry.remove("ATTENDEE");
        return mapping::comparedContent(entry, mapping::Answers::Ignored);
    });
    return std::make_shared<GuestPart>(GuestPart{object, ical::stableHash(digest)});
}

std::string GuestParts::requestFor(const Party& party, const std::string& calendar) {
    const mapping::OutlineView outline(calendar);
    if (outline.pieces.empty()) return calendar;
    mapping::SharedLinesWriter own;
    std::map<std::string_view, ical::Property> asking;  // By the line as the meeting has it.
    for (const auto& [before, placeholder] : outline.pieces) {
        const mapping::LineBlock* block = split_->view().find(placeholder);
        const auto listed = block != nullptr ? block->attendees(party.address)
                                             : std::vector<mapping::SharedAttendee>();
        const std::string_view line = listed.empty() ? "" : listed.front().line;
        auto known = asking.find(line);
        if (known == asking.end()) {
            ical::Property asked =
                line.empty()
                    ? mapping::personProperty("ATTENDEE", party.address, party.name)
                    : ical::parsePart(fmt::format("BEGIN:X\r\n{}END:X\r\n", line)).properties.at(0);
            asked.setParameter("RSVP", "TRUE");
            known = asking.emplace(line, std::move(asked)).first;
        }
        own.add(placeholder.key, {&known->second});
    }
    if (!seesOnlyResources(party, roster_)) {
        return mapping::packed(calendar, split_->lines(), own.finish());
    }
    if (visitorsLines_.empty()) visitorsLines_ = split_->linesForVisitors(roster_);
    return mapping::packed(calendar, visitorsLines_, own.finish());
}

std::string cancelFor(const std::string& address, const std::string& calendar) {
    const mapping::OutlineView outline(calendar);
    std::string text;
    for (const auto& [before, placeholder] : outline.pieces) {
        text += before;
        mapping::personProperty("ATTENDEE", address, "").write(text);
    }
    return text.append(outline.rest);
}

}  // namespace caviar::service
