#include "bridge/scheduling/outcome.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "bridge/scheduling/outgoing_mail.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

/// Stands for the addresses where nobody can be sent mail.
constexpr const char* readersOfLog = "administrators";

std::vector<std::string> managersOf(const Work& work, const std::vector<std::string>& resources) {
    std::set<std::string> found;
    for (const std::string& id : resources) {
        const config::Resource* resource = work.setup.resource(id);
        if (resource == nullptr) continue;
        for (const std::string& name : resource->managers) {
            const std::optional<store::User> user = work.users.named(name);
            if (user && user->isActive()) found.insert(user->email);
        }
    }
    return {found.begin(), found.end()};
}

std::vector<std::string> addressesOf(const Work& work, const Audience& audience) {
    if (!work.setup.settings().mail) return {readersOfLog};
    for (const std::string* each : {&audience.sender, &audience.host}) {
        if (isMailable(*each)) return {*each};
    }
    std::vector<std::string> found = managersOf(work, audience.resources);
    if (!found.empty()) return found;
    for (const store::User& each : work.users.active()) {
        if (each.is(store::User::Admin)) found.push_back(each.email);
    }
    if (found.empty()) found.emplace_back(readersOfLog);
    return found;
}

std::string forLog(std::string_view text, std::size_t most) {
    return mapping::printable(ical::shortened(text, most));
}

}  // namespace

Told Told::byMail(Work& work, const Audience& audience, const Explanation& explanation) {
    std::vector<std::string> people = addressesOf(work, audience);
    for (const std::string& each : people) {
        mailNotice(work, each, explanation.subject, explanation.text, explanation.inReplyTo);
    }
    return {std::move(people), false};
}

Told Told::inSummary(const Work& work, const Audience& audience) {
    return {addressesOf(work, audience), true};
}

Told Told::earlier(const Work& work, const Audience& audience) {
    return {addressesOf(work, audience), false};
}

Told Told::inLog() {
    return {{readersOfLog}, false};
}

Told Told::with(const Told& others) const {
    Told all{people_, awaitsSummary_ || others.awaitsSummary_};
    for (const std::string& each : others.people_) {
        if (std::count(people_.begin(), people_.end(), each) == 0) all.people_.push_back(each);
    }
    return all;
}

std::string_view nameOf(Outcome::Kind kind) {
    constexpr std::array names{"applied", "outdated", "refused", "unusable"};
    return names.at(static_cast<std::size_t>(kind));
}

void logOutcome(Work& work, const Arrival& arrival, const Outcome& outcome) {
    constexpr std::array routes{"mail", "source", "import", "upstream"};
    const std::optional<Told>& told = outcome.told();
    work.outcomes.add({.time = mapping::tickOf(work.now),
                       .route = routes.at(static_cast<std::size_t>(arrival.route)),
                       .sender = forLog(arrival.sender, 320),
                       .subject = forLog(arrival.subject, 300),
                       .uid = forLog(arrival.uid, 1'000),
                       .kind = std::string(nameOf(outcome.kind())),
                       .reason = forLog(outcome.reason(), 2'000),
                       .told = told ? fmt::to_string(fmt::join(told->people(), " ")) : "",
                       .unsent = told && told->awaitsSummary()});
}

}  // namespace caviar::service
