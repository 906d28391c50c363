#include "bridge/policy/rule_checker.h"

#include "bridge/site/access.h"
#include "bridge/site/agenda.h"
#include "bridge/site/availability.h"
#include "core/rules/rules.h"
#include "mapping/text/wording.h"

namespace caviar::service {

using core::Code;
using core::Interval;
using core::Intervals;

class RuleChecker::Check {
public:
    Check(const RuleChecker& checker, const mapping::Resource& resource,
          const mapping::Demand& wanted, const mapping::Demand& held)
        : checker_(checker), resource_(resource), wanted_(wanted), held_(held) {
        for (const ical::Occurrence& each : wanted.occurrences) {
            all_.push_back(mapping::intervalOf(each.period));
        }
        added_ = missing(core::Times(Intervals(all_)), held.times);
        std::copy_if(all_.begin(), all_.end(), std::back_inserter(grown_),
                     [&](Interval each) { return !added_.meeting(each).empty(); });
    }

    std::vector<core::Refusal> run(bool shrinks) {
        checkBookers();
        checkLeadTime();
        checkLength(shrinks);
        if (policy_.enforcesSeats && (!shrinks || !added_.empty()) &&
            core::hasTooManyPeople(wanted_.people, held_.people, !added_.empty(),
                                   resource_.seats)) {
            object(Code::TooManyPeople, Intervals(all_), std::to_string(wanted_.people));
        }
        if (added_.empty()) return std::move(found_);
        checkClosures();
        object(Code::OutsideHours, core::onDates(added_, policy_.holidays, clock_));
        object(Code::OutsideHours, outsideHours(tx_.config, policy_, added_), policy_.hoursInWords);
        if (policy_.weeklyQuota) checkQuota(*policy_.weeklyQuota);
        checkNeighbours();
        return std::move(found_);
    }

private:
    void object(Code code, Intervals when, std::string detail = "") {
        if (when.empty()) return;
        const auto first = std::find_if(all_.begin(), all_.end(),
                                        [&](Interval each) { return each.meets(when.front()); });
        const Interval occurrence = first != all_.end() ? *first : when.front();
        found_.push_back({code, resource_.id, std::move(detail), std::move(when), occurrence});
    }

    /// Nobody can be told of a decision on what was booked at a door.
    bool mayBook(const store::User& user) const {
        const bool listed =
            !policy_.bookers || core::mayBook(*policy_.bookers, {user.name, user.email});
        return checker_.isManager(user, resource_) ||
               (listed && !(policy_.needsApproval && user.email.empty()));
    }

    void checkBookers() {
        const store::User& owner = checker_.owner_;
        if (mayBook(owner) && (!checker_.agent_ || mayBook(*checker_.agent_))) return;
        std::vector<std::string> managers;
        for (const std::string& each : tx_.config.resource(resource_.id)->managers) {
            if (const auto user = tx_.users.named(each); user && user->isActive()) {
                managers.push_back(user->fullName);
            }
        }
        object(Code::NotAllowed, added_,
               owner.email.empty() ? "" : mapping::joined(managers, ", "));
    }

    void checkLeadTime() {
        const core::Tick now = mapping::tickOf(tx_.now);
        if (policy_.horizonDays) {
            const core::Tick horizon = core::horizonOf(now, *policy_.horizonDays, clock_);
            object(Code::TooFarAhead, core::tooFarAhead(grown_, horizon),
                   mapping::dateWords(clock_.dateOf(horizon - 1), say_));
        }
        if (policy_.notice) {
            object(Code::TooSoon, core::tooSoon(added_, now, *policy_.notice),
                   mapping::instantWords(now + *policy_.notice, now, *tx_.config.zone(), say_));
        }
    }

    void checkLength(bool shrinks) {
        if (policy_.longest) object(Code::TooLong, core::tooLong(grown_, *policy_.longest));
        if (!policy_.shortest || (shrinks && !held_.times.empty())) return;
        std::vector<Interval> altered;
        std::copy_if(all_.begin(), all_.end(), std::back_inserter(altered), [&](Interval each) {
            return each.end - each.begin < *policy_.shortest &&
                   held_.times.meeting(each) != wanted_.times.meeting(each);
        });
        object(Code::TooShort, core::tooShort(altered, *policy_.shortest));
    }

    /// A guest may leave on the morning of the first date.
    void checkClosures() {
        const bool nights = resource_.role == mapping::Role::Hotel;
        const mapping::SiteZone& zone = tx_.config.siteZone();
        for (const store::Closure& each : closuresOf(tx_, resource_)) {
            const Intervals shut = core::instantsOn({each.dates}, clock_);
            const Intervals when =
                nights ? core::instantsOn(
                             (wanted_.held(resource_.role, zone) - held_.held(resource_.role, zone))
                                 .over({each.dates}),
                             clock_)
                       : missing(core::Times(wanted_.times.over(shut)), held_.times);
            object(Code::Closed, when, wordsOf(each, say_));
        }
    }

    void checkQuota(core::Tick quota) {
        const Interval span{added_.front().begin - 8 * core::oneDay,
                            added_.back().end + 8 * core::oneDay};
        std::vector<Interval> theirs;
        for (const Appointment& each :
             appointmentsOf(tx_, *tx_.config.resource(resource_.id), span, checker_.owner_.name)) {
            if (tx_.eventOf(each.record).id != checker_.booking_) theirs.push_back(each.time);
        }
        const Intervals others(std::move(theirs));
        const Intervals weeks = core::overQuota(wanted_.times.over({span}),
                                                held_.times.over({span}), others, quota, clock_);
        if (weeks.empty()) return;
        core::Tick had = 0;
        const Intervals week{{weeks.front().begin, weeks.front().begin + 7 * core::oneDay}};
        const Intervals thatWeek = others & week;
        for (const Interval each : thatWeek) {
            had += each.end - each.begin;
        }
        object(Code::OverQuota, weeks, mapping::lengthWords(had, say_));
    }

    void checkNeighbours() {
        if (resource_.role != mapping::Role::Conference) return;
        const core::Site site = tx_.site();
        if (auto refusal =
                core::requireClear(site.conference().rooms(), resource_.neighbours,
                                   meetingOf(checker_.booking_), wanted_.times, held_.times)) {
            found_.push_back(std::move(*refusal));
        }
    }

    const RuleChecker& checker_;
    const mapping::Resource& resource_;
    const mapping::Demand& wanted_;
    const mapping::Demand& held_;
    Transaction& tx_ = checker_.tx_;
    const core::Policy& policy_ = resource_.policy;
    const core::SiteClock& clock_ = *tx_.config.clock();
    const mapping::Words& say_ = tx_.config.words();
    std::vector<Interval> all_;
    std::vector<Interval> grown_;  ///< The occurrences that have some of the added time.
    Intervals added_;
    std::vector<core::Refusal> found_;
};

RuleChecker::RuleChecker(Transaction& tx, store::ObjectId booking, const std::string& owner,
                         const std::string& agent)
    : tx_(tx), booking_(booking), owner_(tx.users.named(owner).value_or(store::User{})) {
    if (!agent.empty()) {
        agent_ = tx.users.withEmail(agent).value_or(store::User{agent, agent, agent});
    }
}

std::vector<core::Refusal> RuleChecker::objections(const mapping::Resource& resource,
                                                   const mapping::Demand& wanted,
                                                   const mapping::Demand& held,
                                                   bool shrinks) const {
    return Check(*this, resource, wanted, held).run(shrinks);
}

bool RuleChecker::isManager(const mapping::Resource& resource) const {
    return isManager(owner_, resource) && (!agent_ || isManager(*agent_, resource));
}

bool RuleChecker::isManager(const store::User& user, const mapping::Resource& resource) const {
    return user.isActive() && manages(user, *tx_.config.resource(resource.id));
}

}  // namespace caviar::service
