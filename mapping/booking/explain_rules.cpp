#include "mapping/booking/explain_rules.h"

#include "mapping/text/wording.h"

namespace caviar::mapping {

std::string ruleWords(const Venue& venue, const Denial& denial) {
    using core::Code;
    const core::Refusal& refusal = denial.refusal;
    const Resource* resource = venue.withId(denial.claim.resource);
    if (resource == nullptr || refusal.when.empty()) return "";
    const Words& say = venue.words();
    const core::Policy& policy = resource->policy;
    const std::string& name = resource->name;
    const std::string span = spanWords(refusal.held, *venue.zone(), say);
    const std::string date = dateWords(venue.clock()->dateOf(refusal.when.front().begin), say);
    const auto length = [&](std::optional<core::Tick> seconds) {
        return lengthWords(seconds.value_or(0), say);
    };
    switch (refusal.code) {
        case Code::TooFarAhead:
            return say("rule.too_far_ahead", name,
                       say.count("count.days", policy.horizonDays.value_or(0)), refusal.obstacle,
                       date);
        case Code::TooSoon:
            return policy.notice == 0
                       ? say("rule.past", name, span)
                       : say("rule.too_soon", name, length(policy.notice), refusal.obstacle);
        case Code::TooShort: return say("rule.too_short", name, length(policy.shortest), span);
        case Code::TooLong: return say("rule.too_long", name, length(policy.longest), span);
        case Code::OutsideHours:
            return refusal.obstacle.empty()
                       ? say("rule.holiday", name, date)
                       : say("rule.outside_hours", name, refusal.obstacle, span);
        case Code::NotAllowed:
            return say(refusal.obstacle.empty() ? "rule.not_allowed" : "rule.ask_managers", name,
                       refusal.obstacle);
        case Code::TooManyPeople:
            return say("rule.too_many_people", name, say.count("count.seats", resource->seats),
                       refusal.obstacle);
        case Code::OverQuota:
            return say("rule.over_quota", name, length(policy.weeklyQuota), date, refusal.obstacle);
        case Code::Closed: return say("rule.closed", name, refusal.obstacle);
        default: return "";
    }
}

}  // namespace caviar::mapping
