#include "bridge/scheduling/outcome.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/store/exchange/outcomes.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

/// Recorded instead of addresses when there is nobody to send mail to.
constexpr const char* readersOfLog = "administrators";

std::vector<std::string> managersOf(const Transaction& tx,
                                    const std::vector<std::string>& resources) {
    std::set<std::string> found;
    for (const std::string& id : resources) {
        const config::Resource* resource = tx.config.resource(id);
        if (resource == nullptr) continue;
        for (const std::string& name : resource->managers) {
            const std::optional<store::User> user = tx.users.named(name);
            if (user && user->isActive()) found.insert(user->email);
        }
    }
    return {found.begin(), found.end()};
}

std::vector<std::string> addressesOf(const Transaction& tx, const Audience& audience) {
    if (!tx.config.settings().mail) return {readersOfLog};
    for (const std::string* each : {&audience.sender, &audience.host}) {
        if (isMailable(*each)) return {*each};
    }
    std::vector<std::string> found = managersOf(tx, audience.resources);
    if (!found.empty()) return found;
    for (const store::User& each : tx.users.active()) {
        if (each.is(store::User::Admin)) found.push_back(each.email);
    }
    if (found.empty()) found.emplace_back(readersOfLog);
    return found;
}

std::string forLog(std::string_view text, std::size_t most) {
    return mapping::printable(ical::shortened(text, most));
}

}  // namespace

Told Told::byMail(Transaction& tx, const Audience& audience, const Explanation& explanation) {
    std::vector<std::string> people = addressesOf(tx, audience);
    for (const std::string& each : people) {
        mailNotice(tx, each, explanation.subject, explanation.text, explanation.inReplyTo);
    }
    return {std::move(people), false};
}

Told Told::inSummary(const Transaction& tx, const Audience& audience) {
    return {addressesOf(tx, audience), true};
}

Told Told::earlier(const Transaction& tx, const Audience& audience) {
    return {addressesOf(tx, audience), false};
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

void logOutcome(Transaction& tx, const Arrival& arrival, const Outcome& outcome) {
    constexpr std::array routes{"mail", "source", "import", "upstream", "workspace"};
    const std::optional<Told>& told = outcome.told();
    store::Outcomes(tx.database)
        .add({.time = mapping::tickOf(tx.now),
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
