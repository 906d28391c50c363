#include "bridge/site/people/directory.h"

#include "bridge/store/facts.h"
#include "bridge/store/people/links.h"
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

/// The resource whose calendar in Google Workspace has that id, which is also its address there.
const config::Resource* roomInGoogle(const SiteConfig& config, const std::string& address) {
    if (!config.settings().google || address.empty()) return nullptr;
    for (const config::Resource& each : config.settings().resources) {
        if (each.google == address) return &each;
    }
    return nullptr;
}

}  // namespace

mapping::Party partyOf(const store::User& user) {
    return {user.email, mapping::Role::Colleague, user.name, user.fullName};
}

Error noSuchUser(const std::string& name) {
    return {Error::NotFound, "There is no user " + name + '.', "no-such-user"};
}

mapping::Party recognise(const Transaction& tx, const std::string& address) {
    if (const config::Resource* room = roomInGoogle(tx.config, address)) return partyOf(*room);
    mapping::Party party = tx.config.recognise(address);
    const auto user = party.isResource() ? std::nullopt : tx.users.withEmail(address);
    return user ? partyOf(*user) : party;
}

const config::Resource* formerHolderOf(const Transaction& tx, const std::string& address) {
    if (tx.config.resourceWithEmail(address) != nullptr) return nullptr;
    if (const config::Resource* room = roomInGoogle(tx.config, address)) return room;
    const std::optional<std::string> id = store::Facts(tx.database).get("holder of " + address);
    return id && !tx.users.withEmail(address) ? tx.config.resource(*id) : nullptr;
}

mapping::Party recogniseEvenFormer(const Transaction& tx, const std::string& address) {
    const config::Resource* renamed = formerHolderOf(tx, address);
    return renamed != nullptr ? partyOf(*renamed) : recognise(tx, address);
}

bool wasResource(const Transaction& tx, const std::string& address) {
    return store::Facts(tx.database).get("holder of " + address).has_value();
}

void rememberAddress(Transaction& tx, const config::Resource& resource) {
    store::Facts(tx.database).set("holder of " + resource.email, resource.id);
}

bool isAddressRemembered(const Transaction& tx, const config::Resource& resource) {
    return store::Facts(tx.database).get("holder of " + resource.email) == resource.id;
}

std::optional<mapping::Party> partyNamed(const Transaction& tx, std::string_view name) {
    const std::string key = config::storedLogin(name);
    if (const config::Resource* resource = tx.config.resource(key)) return partyOf(*resource);
    if (const auto user = tx.users.named(key); user && user->isActive()) return partyOf(*user);
    if (key.empty() || mapping::addressOf({"ATTENDEE", "mailto:" + key}) != key) return {};
    if (tx.calendars.find(key, caldav::defaultCalendarName)) {
        return mapping::Party{key, mapping::Role::Visitor, key};
    }
    mapping::Party party = recognise(tx, key);
    const bool isPool = party.isResource() && tx.config.withId(party.id) == nullptr;
    return party.id.empty() || isPool ? std::nullopt : std::optional(std::move(party));
}

std::string addressOfOwner(const Transaction& tx, const store::Calendar& calendar) {
    if (calendar.isPersonal()) {
        return tx.users.named(calendar.owner).value_or(store::User{}).email;
    }
    const config::Resource* resource = tx.config.resource(calendar.owner);
    return resource != nullptr ? resource->email : calendar.owner;
}

std::optional<store::Calendar> findCalendar(const Transaction& tx, const mapping::Party& owner,
                                            std::string_view name) {
    std::optional<store::Calendar> found = tx.calendars.find(owner.id, name);
    if (found && found->role != owner.role) {
        return {};  // It belongs to a former owner of this name.
    }
    if (!found && owner.role == mapping::Role::Visitor && name == caldav::defaultCalendarName) {
        return blankCalendar(owner, name);
    }
    return found;
}

store::Calendar ensureCalendar(Transaction& tx, const mapping::Party& owner,
                               std::string_view name) {
    store::Calendar calendar =
        tx.calendars.find(owner.id, name).value_or(blankCalendar(owner, name));
    if (calendar.id == store::CalendarId::None) tx.calendars.create(calendar);
    return calendar;
}

void dropLeftovers(Transaction& tx, const std::string& name) {
    store::Links(tx.database).revokeAll(name);
    for (const store::Calendar& calendar : tx.calendars.ownedBy(name)) {
        for (const store::Record& slip : tx.objects.in(calendar.id)) tx.objects.remove(slip);
        tx.calendars.remove(calendar.id);
    }
}

}  // namespace caviar::service
