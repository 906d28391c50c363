#include "bridge/site/directory.h"

#include "caldav/paths.h"
#include "config/user_names.h"
#include "mapping/model/entry.h"

namespace caviar::service {
namespace {

store::Calendar blankCalendar(const mapping::Party& owner, std::string_view name) {
    store::Calendar calendar{
        store::CalendarId::None, owner.id, std::string(name), owner.role, {"VEVENT"},
        std::string(unusedEpoch)};
    if (calendar.isPersonal()) calendar.components = {"VEVENT", "VTODO", "VJOURNAL"};
    return calendar;
}

}  // namespace

mapping::Party partyOf(const store::User& user) {
    return {user.email, mapping::Role::Colleague, user.name, user.fullName};
}

Error noSuchUser(const std::string& name) {
    return {404, "There is no user " + name + '.', {}, "", "no-such-user"};
}

mapping::Party recognise(const Work& work, const std::string& address) {
    mapping::Party party = work.setup.recognise(address);
    const auto user = party.isResource() ? std::nullopt : work.users.withEmail(address);
    return user ? partyOf(*user) : party;
}

const config::Resource* formerHolderOf(const Work& work, const std::string& address) {
    if (work.setup.resourceWithEmail(address) != nullptr) return nullptr;
    const std::optional<std::string> id = work.facts.get("holder of " + address);
    return id && !work.users.withEmail(address) ? work.setup.resource(*id) : nullptr;
}

mapping::Party recogniseEvenFormer(const Work& work, const std::string& address) {
    const config::Resource* renamed = formerHolderOf(work, address);
    return renamed != nullptr ? partyOf(*renamed) : recognise(work, address);
}

bool wasResource(const Work& work, const std::string& address) {
    return work.facts.get("holder of " + address).has_value();
}

void rememberAddress(Work& work, const config::Resource& resource) {
    work.facts.set("holder of " + resource.email, resource.id);
}

std::optional<mapping::Party> partyNamed(const Work& work, std::string_view name) {
    const std::string key = config::storedLogin(name);
    if (const config::Resource* resource = work.setup.resource(key)) return partyOf(*resource);
    if (const auto user = work.users.named(key); user && user->isActive()) return partyOf(*user);
    if (key.empty() || mapping::addressOf({"ATTENDEE", "mailto:" + key}) != key) return {};
    if (work.calendars.find(key, caldav::defaultCalendarName)) {
        return mapping::Party{key, mapping::Role::Visitor, key};
    }
    mapping::Party party = recognise(work, key);
    const bool isPool = party.isResource() && work.setup.withId(party.id) == nullptr;
    return party.id.empty() || isPool ? std::nullopt : std::optional(std::move(party));
}

std::string addressOfOwner(const Work& work, const store::Calendar& calendar) {
    if (calendar.isPersonal()) {
        return work.users.named(calendar.owner).value_or(store::User{}).email;
    }
    const config::Resource* resource = work.setup.resource(calendar.owner);
    return resource != nullptr ? resource->email : calendar.owner;
}

std::optional<store::Calendar> findCalendar(const Work& work, const mapping::Party& owner,
                                            std::string_view name) {
    std::optional<store::Calendar> found = work.calendars.find(owner.id, name);
    if (found && found->role != owner.role) {
        return {};  // Its owner is gone, and another has the name.
    }
    if (!found && owner.role == mapping::Role::Visitor && name == caldav::defaultCalendarName) {
        return blankCalendar(owner, name);
    }
    return found;
}

store::Calendar ensureCalendar(Work& work, const mapping::Party& owner, std::string_view name) {
    store::Calendar calendar =
        work.calendars.find(owner.id, name).value_or(blankCalendar(owner, name));
    if (calendar.id == store::CalendarId::None) work.calendars.create(calendar);
    return calendar;
}

void dropLeftovers(Work& work, const std::string& name) {
    work.links.revokeAll(name);
    for (const store::Calendar& calendar : work.calendars.ownedBy(name)) {
        for (const store::Record& slip : work.objects.in(calendar.id)) work.objects.remove(slip);
        work.calendars.remove(calendar.id);
    }
}

}  // namespace caviar::service
