#include "mapping/imip/recipients.h"

#include <algorithm>

#include "mapping/ical/text.h"
#include "mapping/model/entry.h"

namespace caviar::mapping {
namespace {

constexpr const char* recipientLine = "X-RECIPIENT";
constexpr const char* hiddenListLine = "X-HIDES-LIST";

/// The attendees' addresses without the organizer, whom some clients list too.
std::set<std::string> inviteesOf(const ical::Component& entry) {
    std::set<std::string> found;
    for (const ical::Property* line : entry.all("ATTENDEE")) found.insert(addressOf(*line));
    found.erase(organizerOf(entry));
    return found;
}

/// Outlook writes the names of all the rooms into LOCATION, whether or not it hides the list.
bool isLocatedIn(const ical::Component& entry, const std::string& name) {
    const std::string location = entry.text("LOCATION");
    for (const char separator : {';', ','}) {
        for (const std::string_view place : ical::split(location, separator)) {
            if (ical::sameLetters(place, name)) return true;
        }
    }
    return false;
}

/// Whether a CANCEL removes that resource, regardless of any REQUEST that was sent with it.
bool isForCertain(const ical::Property& line, const ical::Component& cancel) {
    const std::vector<const ical::Property*> all = cancel.all("ATTENDEE");
    const auto wasSentTo = [](const ical::Property* each) {
        return each->parameter(sentToParameter) || each->parameter(unlistedParameter);
    };
    return !line.parameter(formerParameter) &&
           (wasSentTo(&line) || std::none_of(all.begin(), all.end(), wasSentTo));
}

std::optional<ical::Instant> instantIn(const ical::Property& line, std::string_view parameter) {
    const auto time = ical::parseDateTime(line.parameter(parameter).value_or(""));
    return time ? std::optional(ical::asUtc(time->wall)) : std::nullopt;
}

std::int64_t integerIn(const ical::Property& line, std::string_view parameter) {
    return ical::toInteger(line.parameter(parameter).value_or("")).value_or(0);
}

std::optional<Version> versionIn(const ical::Property& line, const std::string& parameter) {
    const std::optional<ical::Instant> stamp = instantIn(line, parameter);
    if (!stamp) return {};
    return Version{integerIn(line, parameter + "-SEQUENCE"), *stamp};
}

void setVersion(ical::Property& line, const std::string& parameter, Version version) {
    line.setParameter(parameter, ical::toString(version.stamp));
    line.setParameter(parameter + "-SEQUENCE", std::to_string(version.sequence));
}

}  // namespace

bool Recipients::History::invite(Version version, Naming how) {
    since = std::min(since, version.stamp);
    if (invited > version) return false;
    const bool later = invited < version;
    naming = later ? how : std::max(naming, how);
    invited = version;
    return later;
}

bool Recipients::add(const Message& message, const ical::InstanceNames& names) {
    bool news = false;
    for (const ical::Component* entry : message.calendar().entries()) {
        news = addEntry(message, *entry, names.of(*entry, message.calendar())) || news;
    }
    return news;
}

bool Recipients::addEntry(const Message& message, const ical::Component& entry, Instance instance) {
    const Version version = versionOf(entry);
    const auto remove = [&](const std::string& address) {
        const ical::Instant sent = std::max(version.stamp, versionOf(message.mainEntry()).stamp);
        std::optional<Version>& removed = histories_[{instance, address}].removed;
        removed = std::max(removed, std::optional(Version{version.sequence, sent}));
    };
    const bool cancels = message.method() == "CANCEL";
    if (cancels && entry.find("ATTENDEE") == nullptr) remove("");
    const bool alone = inviteesOf(entry).size() == 1 && inviteesOf(message.mainEntry()).size() <= 1;
    bool news = false;
    for (const Party& resource : message.resources()) {
        const ical::Property* line = attendee(entry, resource.address);
        // An override that omits a resource of the series also removes it from that date.
        if (cancels ? line != nullptr && isForCertain(*line, entry) : line == nullptr && instance) {
            remove(resource.address);
        }
        if (cancels || line == nullptr) continue;
        const Naming listed = alone ? Naming::Alone : Naming::AmongOthers;
        const Naming naming = line->parameter(unlistedParameter) ? Naming::Blind : listed;
        if (naming == Naming::Alone) noticeHiddenList(instance, resource.address, version);
        History& history = histories_[{instance, resource.address}];
        if (!history.invite(version, naming)) continue;
        history.role = resource.role;
        history.name = line->parameter("CN").value_or(resource.name);
        news = news || (naming != Naming::AmongOthers && history.isInvited());
    }
    return news;
}

void Recipients::noticeHiddenList(Instance instance, const std::string& address, Version version) {
    hidesList_ =
        hidesList_ || std::any_of(histories_.begin(), histories_.end(), [&](const auto& each) {
            const History& other = each.second;
            return each.first.first == instance && each.first.second != address && other.invited &&
                   other.naming == Naming::Alone && other.invited->sequence == version.sequence;
        });
}

const Recipients::History* Recipients::find(Instance instance, const std::string& address) const {
    const auto found = histories_.find({instance, address});
    return found != histories_.end() ? &found->second : nullptr;
}

bool Recipients::joinedAfter(const std::string& address, ical::Instant time) const {
    const History* series = find(std::nullopt, address);
    return series != nullptr && series->isInvited() &&
           (series->since > time || (series->removed && series->removed->stamp > time));
}

/// Clients count an occurrence's SEQUENCE separately from the series', so DTSTAMP decides.
bool Recipients::hasLeft(const std::string& address, const ical::Component& entry) const {
    const History* series = find(std::nullopt, address);
    return series != nullptr && !series->isInvited() && series->removed &&
           series->removed->stamp > versionOf(entry).stamp;
}

bool Recipients::isImplied(const std::string& address, const ical::Component& entry,
                           Instance instance) const {
    const Version version = versionOf(entry);
    const History* own = instance ? find(instance, address) : nullptr;
    const Version last = own != nullptr ? std::max(own->invited, own->removed).value() : version;
    if (instance && joinedAfter(address, std::max(version.stamp, last.stamp))) return true;

    const History* series = find(std::nullopt, address);
    const History* history = own != nullptr ? own : series;
    if (history == nullptr || !history->isInvited()) return false;
    const Version invited = history->invited.value();
    const History* everyone = find(std::nullopt, "");
    if ((everyone != nullptr && everyone->removed >= invited) ||
        (own != nullptr && series != nullptr && series->removed &&
         series->removed->stamp > invited.stamp)) {
        return false;
    }
    if (history->naming != Naming::Alone) return history->naming == Naming::Blind;
    // A higher SEQUENCE that names only another room of the same kind may mean that the meeting has
    // changed rooms. So it removes this room, unless the guest list is known to be hidden.
    const std::set<std::string> invitees = inviteesOf(entry);
    const History* other = invitees.empty() ? nullptr : find(instance, *invitees.begin());
    return invitees.size() <= 1 && (hidesList_ || invited.sequence >= version.sequence ||
                                    (other != nullptr && other->role != history->role) ||
                                    isLocatedIn(entry, history->name));
}

void Recipients::applyTo(ical::Component& event, const ical::InstanceNames& names) const {
    std::map<std::string, std::string> resources;
    for (const auto& [key, history] : histories_) {
        if (history.invited) resources[key.second] = history.name;
    }
    for (ical::Component* entry : event.entries()) {
        const Instance instance = names.of(*entry, event);
        const ical::Component asSent = *entry;
        for (const auto& [address, name] : resources) {
            const bool listed = attendee(asSent, address) != nullptr;
            if (listed && instance && hasLeft(address, asSent)) removeAttendee(*entry, address);
            if (!listed && isImplied(address, asSent, instance)) {
                entry->properties.push_back(personProperty("ATTENDEE", address, name));
            }
        }
    }
}

void Recipients::dropOccurrences(const std::function<bool(ical::Instant, Version)>& isOutdated) {
    std::erase_if(histories_, [&](const auto& each) {
        const auto& [key, history] = each;
        return key.first &&
               isOutdated(*key.first, std::max(history.invited, history.removed).value());
    });
}

void Recipients::readdress(const Recognise& recognise) {
    decltype(histories_) renamed;
    for (auto& [key, history] : histories_) {
        const std::string address = key.second.empty() ? "" : recognise(key.second).address;
        renamed.emplace(std::pair(key.first, address), std::move(history));
    }
    histories_ = std::move(renamed);
}

void Recipients::read(const ical::Component& stored) {
    hidesList_ = stored.find(hiddenListLine) != nullptr;
    for (const ical::Property* line : stored.all(recipientLine)) {
        histories_[{instantIn(*line, "INSTANCE"), addressOf(*line)}] = {
            line->parameter("CN").value_or(""),
            versionIn(*line, "INVITED"),
            static_cast<Naming>(integerIn(*line, "NAMING")),
            instantIn(*line, "SINCE").value_or(ical::Instant::max()),
            versionIn(*line, "REMOVED"),
            roleNamed(line->parameter("KIND").value_or("")).value_or(Role::Conference)};
    }
}

void Recipients::write(std::string& out) const {
    if (histories_.empty()) return;
    ical::Component stored{"VCALENDAR", {{"METHOD", std::string(method)}}};
    if (hidesList_) stored.set({hiddenListLine, "TRUE"});
    for (const auto& [key, history] : histories_) {
        ical::Property line = personProperty(recipientLine, key.second, history.name);
        if (key.first) line.setParameter("INSTANCE", ical::toString(*key.first));
        if (history.removed) setVersion(line, "REMOVED", *history.removed);
        if (history.invited) {
            setVersion(line, "INVITED", *history.invited);
            line.setParameter("KIND", nameOf(history.role));
            line.setParameter("SINCE", ical::toString(history.since));
            line.setParameter("NAMING", std::to_string(static_cast<int>(history.naming)));
        }
        stored.properties.push_back(std::move(line));
    }
    stored.write(out);
}

}  // namespace caviar::mapping
