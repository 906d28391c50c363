#include "mapping/model/roster.h"

#include <algorithm>
#include <unordered_set>

#include "mapping/model/entry.h"
#include "mapping/model/notes.h"

namespace caviar::mapping {
namespace {

bool staysAway(const ical::Property& person) {
    return person.has("ROLE", "NON-PARTICIPANT") || person.has("PARTSTAT", "DECLINED");
}

/// True for someone who is only informed, or who dials in. `line` is null for an unlisted party.
bool takesNoSeat(const Party& party, const ical::Property* line, const RemoteList& remote) {
    if (line == nullptr) return remote.has(party.address, party.name);
    return line->has("ROLE", "NON-PARTICIPANT") ||
           remote.has(party.address, line->parameter("CN").value_or(party.name));
}

/// Who holds the meeting. An assistant who books for someone else is the owner, but need not come.
std::string convenerOf(const ical::Component& entry, const Roster& roster) {
    const std::string organizer = organizerOf(entry);
    const Party* organizing = roster.find(organizer);
    const bool byProxy =
        !organizer.empty() && (organizing == nullptr || organizing->role == Role::Colleague);
    return byProxy ? organizer : roster.owner();
}

}  // namespace

std::string Party::refusalOf(const ical::Component& entry) const {
    const auto found = refused.empty() && !skipped.empty()
                           ? skipped.find(entry.text("RECURRENCE-ID"))
                           : skipped.end();
    return found != skipped.end() ? found->second : refused;
}

void Roster::enrol(const ical::Object& event, const Recognise& recognise) {
    if (!host_.empty()) add(recognise(host_));
    std::unordered_set<const void*> seen;  // Changed dates repeat the lines of the series.
    for (const ical::Component* entry : event.calendar().entries()) {
        for (const ical::Property* person : entry->all("ATTENDEE")) {
            const std::string address =
                seen.insert(person->identity()).second ? addressOf(*person) : "";
            if (address.empty()) continue;
            if (find(address) == nullptr) add(recognise(address));
            std::string& name = parties_[places_.at(address)].name;
            if (name.empty()) name = person->parameter("CN").value_or("");
        }
    }
}

void Roster::add(Party party) {
    if (places_.emplace(party.address, parties_.size()).second) {
        parties_.push_back(std::move(party));
    }
}

const Party* Roster::find(std::string_view address) const {
    const auto place = places_.find(address);
    return place == places_.end() ? nullptr : &parties_[place->second];
}

bool Roster::onSite() const {
    return !host_.empty() ||
           std::any_of(parties_.begin(), parties_.end(), std::mem_fn(&Party::isResource));
}

Company::Company(const ical::Component& entry, const Roster& roster) : reading(roster.reading()) {
    const RemoteList remote(entry, reading);
    const std::string convener = convenerOf(entry, roster);
    std::vector<bool> seen(roster.parties().size());
    const auto isFirstMention = [&](const Party& party) {
        const auto place = static_cast<std::size_t>(&party - roster.parties().data());
        const bool isFirst = !seen[place];
        seen[place] = true;
        return isFirst;
    };
    const auto add = [&](const Party* party, const ical::Property* line) {
        if (party == nullptr || !isFirstMention(*party)) return;
        if (party->refused.empty() && !party->refusalOf(entry).empty()) return;
        if (party->isResource()) return resources.push_back(party);
        if (takesNoSeat(*party, line, remote)) return;
        const bool comes = line == nullptr || !staysAway(*line);
        if (party->role == Role::Visitor && comes) visitors.push_back(party);
        if (party->role == Role::Visitor || party->address == convener) return;
        invited.push_back(party);
        if (comes) colleagues.push_back(party);
    };
    if (!roster.host().empty() && attendee(entry, roster.host()) == nullptr) {
        add(roster.find(roster.host()), nullptr);
    }
    for (const ical::Property* line : entry.all("ATTENDEE")) {
        const std::string address = addressOf(*line);
        if (address.empty() && !staysAway(*line)) ++unaddressed;
        add(roster.find(address), line);
    }
}

std::vector<const Party*> Company::withRole(Role role) const {
    std::vector<const Party*> found;
    std::copy_if(resources.begin(), resources.end(), std::back_inserter(found),
                 [&](const Party* each) { return each->role == role; });
    return found;
}

}  // namespace caviar::mapping
