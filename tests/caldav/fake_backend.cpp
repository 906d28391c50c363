#include "tests/caldav/fake_backend.h"

#include <set>

#include "caldav/paths.h"

namespace caviar::test {

FakeBackend::FakeBackend()
    : principals_{{"alice", caldav::Principal::Type::Person, "Alice Ames", "alice@example.org"},
                  {"bob", caldav::Principal::Type::Person, "Bob Burns", "bob@example.org"},
                  {"oak", caldav::Principal::Type::Room, "Oak Room", "oak@example.org"}} {}

std::optional<caldav::Principal> FakeBackend::principal(const std::string& name) {
    for (const caldav::Principal& each : principals_) {
        if (each.name == name) return each;
    }
    return {};
}

std::optional<caldav::Principal> FakeBackend::principalAt(std::string_view address) {
    for (const caldav::Principal& each : principals_) {
        if (address == "mailto:" + each.address || address == caldav::principalPath(each.name)) {
            return each;
        }
    }
    return {};
}

std::vector<std::string> FakeBackend::proxiesOf(const std::string& owner, caldav::Proxy level) {
    return owner == user().name ? proxies_[level] : std::vector<std::string>();
}

caldav::Privileges FakeBackend::privilegesInHome(const caldav::Principal& owner) {
    return {owner.name != "bob", owner.name == user().name};
}

std::vector<caldav::Calendar> FakeBackend::calendars(const caldav::Principal& owner) {
    if (owner.name != user().name) return {};
    return {{1, owner, "calendar", {"VEVENT"}, std::to_string(log_.size()), {true, true, true}}};
}

std::optional<caldav::Calendar> FakeBackend::calendar(const caldav::Principal& owner,
                                                      const std::string& name) {
    for (const caldav::Calendar& each : calendars(owner)) {
        if (each.name == name) return each;
    }
    return {};
}

std::vector<caldav::StoredProperty> FakeBackend::properties(const caldav::Calendar& /*calendar*/) {
    return properties_;
}

std::vector<ical::BusyTime> FakeBackend::busyTime(const caldav::Calendar& /*calendar*/,
                                                  ical::Period range) {
    std::vector<ical::BusyTime> times;
    for (const auto& [name, each] : stored) {
        for (const ical::Occurrence& one : each.content.timeline().meeting(range, 100)) {
            times.push_back({one.period});
        }
    }
    return times;
}

std::optional<std::vector<ical::BusyTime>> FakeBackend::busyTimeOf(const ical::Property& attendee,
                                                                   ical::Period range) {
    const std::optional<caldav::Principal> who = principalAt(attendee.value());
    if (!who) return {};
    const std::optional<caldav::Calendar> own = calendar(*who, "calendar");
    return own ? busyTime(*own, range) : std::vector<ical::BusyTime>();
}

std::optional<caldav::Object> FakeBackend::object(const caldav::Calendar& /*calendar*/,
                                                  const std::string& name) {
    const auto found = stored.find(name);
    return found == stored.end() ? std::nullopt : std::optional(found->second.object);
}

void FakeBackend::forEachObject(const caldav::Calendar& /*calendar*/,
                                const std::function<void(const caldav::Object&)>& visit) {
    for (const auto& [name, each] : stored) visit(each.object);
}

/// It has no index, so the protocol must look at every event.
void FakeBackend::forEachEventIn(const caldav::Calendar& calendar, ical::Period /*range*/,
                                 const std::function<void(caldav::Candidate)>& visit) {
    forEachObject(calendar, [&](const caldav::Object& each) { visit({each}); });
}

std::optional<caldav::Changes> FakeBackend::changes(const caldav::Calendar& calendar,
                                                    std::string_view token, std::size_t most) {
    const auto since = ical::toInteger(token.empty() ? "0" : token);
    if (!since) return {};
    auto next = static_cast<std::size_t>(*since);
    if (next > log_.size()) return {};
    std::set<std::string> names;
    while (next < log_.size() && names.size() < most) names.insert(log_[next++]);
    caldav::Changes found{{}, {}, std::to_string(next), next < log_.size()};
    for (const std::string& name : names) {
        if (const std::optional<caldav::Object> present = object(calendar, name)) {
            found.changed.push_back(*present);
        } else {
            found.removed.push_back(name);
        }
    }
    return found;
}

std::string FakeBackend::data(const caldav::Calendar& /*calendar*/, const caldav::Object& object,
                              caldav::Budget& /*budget*/) {
    return stored.at(object.name).content.text();
}

caldav::Changes FakeBackend::sideEffects(const caldav::Calendar& /*calendar*/,
                                         const std::vector<std::string>& /*fetched*/) {
    return {};
}

FakeBackend::WriteResult FakeBackend::check(const std::string& name,
                                            const caldav::Conditions& conditions) const {
    const auto found = stored.find(name);
    const caldav::Object now = found == stored.end() ? caldav::Object{} : found->second.object;
    return conditions.allowChange(now.etag, now.scheduleTag) ? refusal : caldav::changedMeanwhile();
}

std::variant<caldav::Saved, caldav::Error> FakeBackend::save(const caldav::Calendar& /*calendar*/,
                                                             const std::string& name,
                                                             const ical::Object& object,
                                                             std::string_view sent,
                                                             const caldav::Conditions& conditions) {
    if (const WriteResult error = check(name, conditions)) return *error;
    log_.push_back(name);
    const std::string etag = std::to_string(log_.size());
    const caldav::Object described{static_cast<std::int64_t>(log_.size()),
                                   name,
                                   etag,
                                   "s" + etag,
                                   object.kind(),
                                   0,
                                   true,
                                   true};
    const bool created = stored.insert_or_assign(name, Stored{described, object}).second;
    return caldav::Saved{created, sent == object.text() ? etag : "", described.scheduleTag};
}

caldav::Error FakeBackend::refuseSave(const caldav::Calendar& /*calendar*/, const std::string& name,
                                      std::string_view /*sent*/, caldav::Error error) {
    refusedSaves.push_back(name);
    return error;
}

FakeBackend::WriteResult FakeBackend::remove(const caldav::Calendar& /*calendar*/,
                                             const std::string& name,
                                             const caldav::Conditions& conditions, bool reply) {
    if (WriteResult error = check(name, conditions)) return error;
    log_.push_back(name);
    stored.erase(name);
    if (reply) declined.push_back(name);
    return {};
}

std::variant<caldav::Saved, caldav::Error> FakeBackend::move(
    const caldav::Calendar& from, const std::string& name, const caldav::Conditions& conditions,
    const caldav::Calendar& to, const std::string& newName, bool overwrite) {
    const caldav::Conditions atTarget =
        overwrite ? caldav::Conditions() : caldav::Conditions::onlyNew();
    if (const WriteResult error = check(newName, atTarget)) return *error;
    const ical::Object content = stored.at(name).content;
    if (const WriteResult error = remove(from, name, conditions, false)) return *error;
    return save(to, newName, content, "", atTarget);
}

FakeBackend::WriteResult FakeBackend::makeCalendar(
    const caldav::Calendar& /*calendar*/,
    const std::vector<caldav::StoredProperty>& /*properties*/) {
    return caldav::forbidden("There is only one calendar.");
}

FakeBackend::WriteResult FakeBackend::setProperties(
    const caldav::Calendar& /*calendar*/, const std::vector<caldav::StoredProperty>& changes,
    const caldav::Conditions& /*conditions*/) {
    for (const caldav::StoredProperty& change : changes) {
        std::erase_if(properties_, [&](const caldav::StoredProperty& each) {
            return each.space == change.space && each.local == change.local;
        });
        if (!change.xml.empty()) properties_.push_back(change);
    }
    return {};
}

FakeBackend::WriteResult FakeBackend::removeCalendar(const caldav::Calendar& /*calendar*/,
                                                     const caldav::Conditions& /*conditions*/) {
    return caldav::forbidden("There is only one calendar.");
}

FakeBackend::WriteResult FakeBackend::setProxies(caldav::Proxy level,
                                                 const std::vector<std::string>& members) {
    proxies_[level] = members;
    return {};
}

}  // namespace caviar::test
