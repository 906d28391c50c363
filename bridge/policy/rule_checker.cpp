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

class Warden::Hearing {
public:
    Hearing(const Warden& warden, const mapping::Resource& resource, const mapping::Demand& wanted,
            const mapping::Demand& held)
        : warden_(warden), resource_(resource), wanted_(wanted), held_(held) {
        for (const ical::Occurrence& each : wanted.occurrences) {
            all_.push_back(mapping::intervalOf(each.period));
        }
        added_ = missing(core::Times(Intervals(all_)), held.times);
        std::copy_if(all_.begin(), all_.end(), std::back_inserter(grown_),
                     [&](Interval each) { return !added_.meeting(each).empty(); });
    }

    std::vector<core::Refusal> run(bool shrinks) {
        hearBookers();
        hearLeadTime();
        hearLength(shrinks);
        if (policy_.enforcesSeats && (!shrinks || !added_.empty()) &&
            core::hasTooManyPeople(wanted_.people, held_.people, !added_.empty(),
                                   resource_.seats)) {
            object(Code::TooManyPeople, Intervals(all_), std::to_string(wanted_.people));
        }
        if (added_.empty()) return std::move(found_);
        hearClosures();
        object(Code::OutsideHours, core::onDates(added_, policy_.holidays, clock_));
        object(Code::OutsideHours, outsideHours(work_.setup, policy_, added_),
               policy_.hoursInWords);
        if (policy_.weeklyQuota) hearQuota(*policy_.weeklyQuota);
        hearNeighbours();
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
        return warden_.isManager(user, resource_) ||
               (listed && !(policy_.needsApproval && user.email.empty()));
    }

    void hearBookers() {
        const store::User& owner = warden_.owner_;
        if (mayBook(owner) && (!warden_.agent_ || mayBook(*warden_.agent_))) return;
        std::vector<std::string> managers;
        for (const std::string& each : work_.setup.resource(resource_.id)->managers) {
            if (const auto user = work_.users.named(each); user && user->isActive()) {
                managers.push_back(user->fullName);
            }
        }
        object(Code::NotAllowed, added_,
               owner.email.empty() ? "" : mapping::joined(managers, ", "));
    }

    void hearLeadTime() {
        const core::Tick now = mapping::tickOf(work_.now);
        if (policy_.horizonDays) {
            const core::Tick horizon = core::horizonOf(now, *policy_.horizonDays, clock_);
            object(Code::TooFarAhead, core::tooFarAhead(grown_, horizon),
                   mapping::dateWords(clock_.dateOf(horizon - 1), say_));
        }
        if (policy_.notice) {
            object(Code::TooSoon, core::tooSoon(added_, now, *policy_.notice),
                   mapping::instantWords(now + *policy_.notice, now, *work_.setup.zone(), say_));
        }
    }

    void hearLength(bool shrinks) {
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
    void hearClosures() {
        const bool nights = resource_.role == mapping::Role::Hotel;
        const mapping::SiteZone& zone = work_.setup.siteZone();
        for (const store::Closure& each : closuresOf(work_, resource_)) {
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

    void hearQuota(core::Tick quota) {
        const Interval span{added_.front().begin - 8 * core::oneDay,
                            added_.back().end + 8 * core::oneDay};
        std::vector<Interval> theirs;
        for (const Appointment& each : appointmentsOf(work_, *work_.setup.resource(resource_.id),
                                                      span, warden_.owner_.name)) {
            if (work_.eventOf(each.record).id != warden_.booking_) theirs.push_back(each.time);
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

    void hearNeighbours() {
        if (resource_.role != mapping::Role::Conference) return;
        const core::Site site = work_.site();
        if (auto refusal =
                core::requireClear(site.conference().rooms(), resource_.neighbours,
                                   meetingOf(warden_.booking_), wanted_.times, held_.times)) {
            found_.push_back(std::move(*refusal));
        }
    }

    const Warden& warden_;
    const mapping::Resource& resource_;
    const mapping::Demand& wanted_;
    const mapping::Demand& held_;
    Work& work_ = warden_.work_;
    const core::Policy& policy_ = resource_.policy;
    const core::SiteClock& clock_ = *work_.setup.clock();
    const mapping::Words& say_ = work_.setup.words();
    std::vector<Interval> all_;
    std::vector<Interval> grown_;  ///< The occurrences that have some of the added time.
    Intervals added_;
    std::vector<core::Refusal> found_;
};

Warden::Warden(Work& work, store::ObjectId booking, const std::string& owner,
               const std::string& agent)
    : work_(work), booking_(booking), owner_(work.users.named(owner).value_or(store::User{})) {
    if (!agent.empty()) {
        agent_ = work.users.withEmail(agent).value_or(store::User{agent, agent, agent});
    }
}

std::vector<core::Refusal> Warden::objections(const mapping::Resource& resource,
                                              const mapping::Demand& wanted,
                                              const mapping::Demand& held, bool shrinks) const {
    return Hearing(*this, resource, wanted, held).run(shrinks);
}

bool Warden::isManager(const mapping::Resource& resource) const {
    return isManager(owner_, resource) && (!agent_ || isManager(*agent_, resource));
}

bool Warden::isManager(const store::User& user, const mapping::Resource& resource) const {
    return user.isActive() && manages(user, *work_.setup.resource(resource.id));
}

}  // namespace caviar::service
