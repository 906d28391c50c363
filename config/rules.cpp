#include "config/rules.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "config/user_names.h"

namespace caviar::config {
namespace {

using core::Policy;
using core::Tick;

constexpr std::size_t mostMinutes = std::size_t{10} * 366 * 24 * 60;
constexpr std::size_t mostDays = 36'600;

/// `false` turns a default off.
void readLimit(const Table& table, std::string_view key, std::size_t least, std::size_t most,
               Tick unit, std::optional<Tick>& limit) {
    if (!table.has(key)) return;
    limit = table.isOff(key)
                ? std::nullopt
                : std::optional(unit * static_cast<Tick>(table.number(key, least, most, 0)));
}

void readHours(const Table& table, Policy& policy) {
    if (!table.has("hours")) return;
    policy.hoursInWords = table.isOff("hours") ? "" : table.text("hours");
    policy.hours = parseHours(policy.hoursInWords);
    if (!policy.hours && !table.isOff("hours")) {
        table.fail("hours", R"(hours must be such as "Mon-Fri 08:00-18:00, Sat 09:00-12:00".)");
    }
}

void readQuota(const Table& table, Policy& policy) {
    constexpr const char* key = "quota_hours_per_week";
    if (table.isOff(key)) policy.weeklyQuota.reset();
    if (table.isOff(key) || !table.has(key)) return;
    const double hours = table.real(key, 0);
    if (hours <= 0 || hours > 168) {
        table.fail(key, "quota_hours_per_week must be above 0, and 168 at most.");
    }
    policy.weeklyQuota = std::llround(3'600 * hours);
}

void readForHours(const Table& table, Resource& resource) {
    Policy& policy = resource.policy;
    readLimit(table, "min_minutes", 1, mostMinutes, 60, policy.shortest);
    readLimit(table, "max_minutes", 1, mostMinutes, 60, policy.longest);
    if (policy.shortest && policy.longest && policy.longest < policy.shortest) {
        table.fail(table.has("max_minutes") ? "max_minutes" : "min_minutes",
                   "max_minutes is below min_minutes.");
    }
    readHours(table, policy);
    if (table.has("holidays")) {
        resource.holidays = table.isOff("holidays") ? "" : table.path("holidays");
    }
    readQuota(table, policy);
}

const std::vector<std::string>& keysForRooms() {
    static const std::vector<std::string> keys{
        "enforce_seats", "buffer_minutes", "check_in_minutes", "max_clashes", "max_clash_percent"};
    return keys;
}

void readForRooms(const Table& table, Policy& policy) {
    policy.enforcesSeats = table.flag("enforce_seats", policy.enforcesSeats);
    std::optional<Tick> buffer = policy.buffer;
    readLimit(table, "buffer_minutes", 0, 1'440, 60, buffer);
    policy.buffer = buffer.value_or(0);
    readLimit(table, "check_in_minutes", 1, 1'440, 60, policy.checkInWithin);
    readLimit(table, "max_clashes", 0, 200, 1, policy.mostClashes);
    readLimit(table, "max_clash_percent", 0, 100, 1, policy.mostClashesPercent);
}

void readDeclared(const Table& table, const RuleKey& key, Resource& resource) {
    if (!table.has(key.name)) return;
    if (table.isOff(key.name)) {
        resource.ruleValues.erase(key.name);
        return;
    }
    RuleValue& value = resource.ruleValues[key.name];
    switch (key.type) {
        case RuleKey::Type::Flag: table.flag(key.name, true); break;  // Only to check its type.
        case RuleKey::Type::Number:
            value.number =
                static_cast<std::int64_t>(table.number(key.name, key.least, key.most, 0));
            break;
        case RuleKey::Type::Text: value.text = table.text(key.name); break;
    }
}

bool isAmongParts(const std::map<std::string, const Resource*>& rooms, const Resource& whole,
                  const std::string& id, std::set<std::string>& seen) {
    return std::any_of(whole.parts.begin(), whole.parts.end(), [&](const std::string& each) {
        return each == id || (rooms.contains(each) && seen.insert(each).second &&
                              isAmongParts(rooms, *rooms.at(each), id, seen));
    });
}

std::vector<std::string> idsOf(const std::vector<Resource>& resources, mapping::Role role) {
    std::vector<std::string> ids;
    for (const Resource& each : resources) {
        if (each.role == role) ids.push_back(each.id);
    }
    return ids;
}

void requireAmong(const Table& table, std::string_view key, const std::vector<std::string>& ids) {
    for (const std::string& each : table.texts(key)) {
        if (std::find(ids.begin(), ids.end(), each) != ids.end()) continue;
        table.fail(key, fmt::format("\"{}\" is not the id of a resource of the right kind.{}", each,
                                    suggestionFor(each, ids)));
    }
}

}  // namespace

std::vector<std::string> RuleReader::keys(std::vector<std::string> others) const {
    others.insert(others.end(),
                  {"horizon_days", "past_horizon", "notice_minutes", "min_minutes", "max_minutes",
                   "hours", "holidays", "bookers", "managers", "quota_hours_per_week", "approval",
                   "approval_hours", "waiting_list"});
    others.insert(others.end(), keysForRooms().begin(), keysForRooms().end());
    for (const RuleKey& each : declared_) others.push_back(each.name);
    return others;
}

RuleReader::RuleReader(const Table& root, std::vector<RuleKey> declared)
    : declared_(std::move(declared)), defaults_(root.table("policy", keys({}))) {
    for (const Table& table : root.tables("group", {"name", "members"})) {
        table.require("name", "\"sales\"");
        table.require("members", R"(["alice", "bob"])");
        const std::string name = lowerCase(table.text("name"));
        if (!isValidName(name)) {
            table.fail("name", "a group's name may have only a-z, 0-9, '-', '_' and '.'.");
        }
        if (!groups_.emplace(name, people(table, "members")).second) {
            table.fail("name", fmt::format("two groups have the name \"{}\".", name));
        }
    }
    Resource trial;
    read(defaults_, trial);  // So that a mistake is found even if no resource uses the defaults.
}

/// A group is named with or without an @ in front.
std::vector<std::string> RuleReader::people(const Table& table, std::string_view key) const {
    std::vector<std::string> found;
    for (const std::string& each : table.texts(key)) {
        const std::string name = storedLogin(each.substr(each.starts_with('@') ? 1 : 0));
        if (const auto group = groups_.find(name); group != groups_.end()) {
            found.insert(found.end(), group->second.begin(), group->second.end());
        } else if (each.starts_with('@')) {
            table.fail(key, fmt::format("there is no [[group]] \"{}\" before this.", name));
        } else if (isValidUserName(name) || (key != "managers" && isValidAddress(name))) {
            found.push_back(name);
        } else {
            table.fail(key, fmt::format("\"{}\" is not a user's name.", each));
        }
    }
    return found;
}

void RuleReader::readForAnyKind(const Table& table, Resource& resource) const {
    Policy& policy = resource.policy;
    readLimit(table, "horizon_days", 0, mostDays, 1, policy.horizonDays);
    policy.cutsAtHorizon = table.choice("past_horizon", {"refuse", "cut"}, policy.cutsAtHorizon);
    readLimit(table, "notice_minutes", 0, mostMinutes, 60, policy.notice);
    if (table.has("bookers")) {
        policy.bookers =
            table.isOff("bookers") ? std::nullopt : std::optional(people(table, "bookers"));
    }
    policy.needsApproval = table.flag("approval", policy.needsApproval);
    if (table.has("approval_hours")) {
        policy.approvalLasts =
            3'600 * static_cast<Tick>(table.number("approval_hours", 1, 8'784, 0));
    }
    policy.hasWaitingList = table.flag("waiting_list", policy.hasWaitingList);
    for (const RuleKey& each : declared_) readDeclared(table, each, resource);
}

void RuleReader::read(const Table& table, Resource& resource) const {
    using Defaults = mapping::ResourceKind::Defaults;
    const Defaults defaults = kindOf(resource.role).defaults;
    const Table& managed = table.has("managers") ? table : defaults_;
    if (!managed.isOff("managers")) resource.managers = people(managed, "managers");
    if (defaults != Defaults::None) readForAnyKind(defaults_, resource);
    if (defaults == Defaults::All) readForHours(defaults_, resource);
    readForAnyKind(table, resource);
    readForHours(table, resource);
    if (resource.role == mapping::Role::Conference) {
        readForRooms(defaults_, resource.policy);
        return readForRooms(table, resource.policy);
    }
    for (const std::string& key : keysForRooms()) {
        if (table.has(key)) table.fail(key, key + " is for conference rooms.");
    }
}

mapping::Role readKind(const Table& table, const std::vector<mapping::ResourceKind>& kinds) {
    std::vector<std::string> names;
    names.reserve(kinds.size());
    for (const mapping::ResourceKind& each : kinds) names.emplace_back(each.name);
    return kinds.at(table.choice("kind", names, std::size_t{0})).role;
}

void checkParts(const std::vector<Table>& tables, const std::vector<Resource>& resources) {
    const std::vector<std::string> ids = idsOf(resources, mapping::Role::Conference);
    std::map<std::string, const Resource*> rooms;
    for (const Resource& each : resources) rooms.emplace(each.id, &each);
    for (std::size_t place = 0; place < resources.size(); ++place) {
        const Resource& whole = resources[place];
        if (whole.parts.empty()) continue;
        if (whole.role != mapping::Role::Conference) {
            tables[place].fail("parts", "parts is for conference rooms.");
        }
        requireAmong(tables[place], "parts", ids);
        std::set<std::string> seen;
        if (isAmongParts(rooms, whole, whole.id, seen)) {
            tables[place].fail("parts", fmt::format("\"{}\" would be a part of itself.", whole.id));
        }
    }
}

std::vector<Pool> readPools(const Table& root, const Settings& settings) {
    std::set<std::string> taken;
    for (const Resource& each : settings.resources) taken.insert({each.id, each.email});
    std::vector<mapping::ResourceKind> kinds = mapping::resourceKinds();
    std::erase_if(kinds, [](const mapping::ResourceKind& each) { return !each.isHeld(); });
    std::vector<Pool> pools;
    for (const Table& table : root.tables("pool", {"id", "kind", "name", "email", "members"})) {
        table.require("id", "\"any-room\"");
        if (settings.site.domains.empty()) table.require("email", "\"any-room@example.org\"");
        const std::string id = table.text("id");
        const mapping::Role role = readKind(table, kinds);
        const std::string email = lowerCase(
            table.has("email") ? table.text("email") : id + '@' + settings.site.domains.front());
        if (!isValidName(id) || !taken.insert(id).second) {
            table.fail(
                "id",
                fmt::format("the id \"{}\" is in use, or has more than a-z, 0-9, '-', '_' and '.'.",
                            id));
        }
        if (!isValidAddress(email) || !taken.insert(email).second) {
            table.fail("email", fmt::format("\"{}\" is in use, or is not a mail address.", email));
        }
        const std::vector<std::string> ids = idsOf(settings.resources, role);
        requireAmong(table, "members", ids);
        pools.push_back({id, role, table.text("name", id), email,
                         table.has("members") ? table.texts("members") : ids});
        if (pools.back().members.empty()) {
            table.fail("members", "the pool has no resource to choose from.");
        }
    }
    return pools;
}

Retention readRetention(const Table& root) {
    const Table table = root.table("retention", {"visitor_days", "booking_days"});
    Retention retention;
    readLimit(table, "visitor_days", 1, mostDays, core::oneDay, retention.visitors);
    readLimit(table, "booking_days", 1, mostDays, core::oneDay, retention.bookings);
    return retention;
}

}  // namespace caviar::config
