#include "bridge/policy/rule_enforcer.h"

#include "bridge/policy/offering_store.h"
#include "bridge/policy/rule_table.h"
#include "core/rules/rules.h"
#include "mapping/editing/edits.h"
#include "mapping/ical/instances.h"
#include "mapping/model/entry.h"
#include "mapping/model/notes.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using core::Code;
using mapping::Demand;
using mapping::Party;

bool isOfADate(const Objection& objection) {
    return objection.rule == nullptr || objection.rule->skipsDates;
}

const Objection* firstAgainst(const std::vector<Objection>& refusals, ical::Period period) {
    const auto found = std::find_if(refusals.begin(), refusals.end(), [&](const Objection& each) {
        return each.refusal.when.meets(mapping::intervalOf(period));
    });
    return found != refusals.end() ? &*found : nullptr;
}

/// The number of occurrences, for `max_clash_percent`. Of an endless series, one year counts.
std::size_t countOf(const Demand& demand) {
    if (demand.times.endless().empty() || demand.occurrences.empty()) {
        return demand.occurrences.size();
    }
    const ical::Instant end = demand.occurrences.front().period.begin + ical::Days(365);
    return static_cast<std::size_t>(
        std::count_if(demand.occurrences.begin(), demand.occurrences.end(),
                      [&](const auto& each) { return each.period.begin < end; }));
}

}  // namespace

RuleEnforcer::RuleEnforcer(Transaction& tx, Revision& revision, const store::Booking& before,
                           mapping::Roster& roster)
    : tx_(tx), revision_(revision), before_(before), roster_(roster) {}

const ical::Object& RuleEnforcer::stored() {
    return stored_ ? *stored_ : stored_.emplace(tx_.read(revision_.record));
}

const RuleChecker& RuleEnforcer::checker() {
    return checker_ ? *checker_
                    : checker_.emplace(tx_, revision_.record.id, revision_.record.owner,
                                       revision_.agent);
}

std::optional<Error> RuleEnforcer::run() {
    for (const Party& each : roster_.parties()) {
        const mapping::Resource* resource =
            each.isResource() ? tx_.config.withId(each.id) : nullptr;
        if (resource == nullptr || !each.refused.empty() || !concerns(each, *resource)) continue;
        std::optional<Error> refusal = screen(roster_.at(each.address), *resource);
        if (!refusal) continue;
        if (!revision_.calendar.isPersonal()) return refusal;
        roster_.refuse(each.address, refusal->code);
        revision_.declined[each.address] = std::move(*refusal);
    }
    return {};
}

/// A series may have done without some occurrences, which its next version asks for again.
bool RuleEnforcer::concerns(const Party& party, const mapping::Resource& resource) {
    const Party* earlier = before_.roster.find(party.address);
    const bool ongoing = earlier != nullptr && revision_.asksAgain() &&
                         revision_.calendar.isPersonal() && revision_.event.timeline().recurring &&
                         stored().calendar().entries().size() > 1;
    return isRestricted(tx_, resource) || resource.neighbours.size() > 1 || ongoing ||
           (earlier != nullptr && earlier->pending);
}

Demand RuleEnforcer::demandOf(const Party& party) const {
    return mapping::demandOf(revision_.event, roster_, party, tx_.config.siteZone());
}

Demand RuleEnforcer::heldBy(const Party& party) {
    const auto& parties = before_.roster.parties();
    const auto earlier = std::find_if(parties.begin(), parties.end(), [&](const Party& each) {
        return each.isResource() && each.id == party.id;
    });
    if (earlier == parties.end() || !earlier->refused.empty()) return {};
    return mapping::demandOf(stored(), before_.roster, *earlier, tx_.config.siteZone());
}

/// An `unruled` revision skips the site's rules, but not the check for clashes.
std::vector<Objection> RuleEnforcer::objections(const Party& party, const Demand& wanted,
                                                const Demand& held) {
    std::vector<Objection> found =
        checker().objections(*tx_.config.withId(party.id), wanted, held, !revision_.asksAgain());
    std::erase_if(found,
                  [&](const Objection& each) { return revision_.unruled && each.rule != nullptr; });
    return found;
}

std::optional<Error> RuleEnforcer::screen(Party& party, const mapping::Resource& resource) {
    const Demand held = heldBy(party);
    Demand wanted = demandOf(party);
    std::vector<Objection> refusals = objections(party, wanted, held);
    const auto askAgain = [&] {
        wanted = demandOf(party);
        refusals = objections(party, wanted, held);
    };
    const bool tooFar = std::any_of(refusals.begin(), refusals.end(), [](const auto& each) {
        return each.code() == nameOf(Code::TooFarAhead);
    });
    const ical::Object asSent = revision_.event;
    if (tooFar && cutAtHorizon(party, resource)) askAgain();
    if (!refusals.empty() && skipClashes(party, resource, wanted, refusals)) askAgain();
    if (refusals.empty()) return askApproval(party, resource, wanted, held);

    const bool isInPart = party.isCut || !party.skipped.empty();
    revision_.event = asSent;
    party.skipped.clear();
    party.remark.clear();
    party.isCut = false;
    if (isInPart) wanted = demandOf(party);
    const core::Refusal& first = refusals.front().refusal;
    const bool byLaw = refusals.front().rule == nullptr && first.subject == party.id &&
                       !(wanted.times.over({first.held}) - held.times.over({first.held})).empty();
    if (byLaw) return {};  // Law 1 will say so in its turn.
    const mapping::Claim claim{mapping::Claim::Kind::Room, party.id, "", wanted.lunches,
                               wanted.equipment};
    return errorOf(reasonFor(refusals.front(), claim, wanted.times));
}

mapping::Reason RuleEnforcer::reasonFor(const Objection& objection, const mapping::Claim& claim,
                                        const core::Times& wanted) {
    const mapping::Denial denial{objection.refusal, claim, wanted};
    const core::Meeting meeting = meetingOf(revision_.record.id);
    const OfferingStore offers(tx_, revision_, roster_);
    if (objection.rule == nullptr) {
        return explain(offers, tx_.site(), meeting, denial, roster_);
    }
    return {std::string(objection.code()),
            explainRule(offers, tx_.site(), meeting, denial, roster_, objection.sentence,
                        objection.rule->listsDates)};
}

bool RuleEnforcer::cutAtHorizon(Party& party, const mapping::Resource& resource) {
    if (!resource.policy.cutsAtHorizon || !revision_.asksAgain()) return false;
    const core::SiteClock& clock = *tx_.config.clock();
    const core::Tick horizon =
        core::horizonOf(mapping::tickOf(tx_.now), resource.policy.horizonDays.value_or(0), clock);
    std::optional<ical::Component> cut =
        mapping::endedBefore(revision_.event, mapping::instantOf(horizon), tx_.config.zone());
    if (!cut) return false;
    revision_.event = tx_.objectOf(std::move(*cut));
    const mapping::Words& say = tx_.config.words();
    party.remark = say("answer.cut", mapping::dateWords(clock.dateOf(horizon - 1), say));
    party.isCut = true;
    return true;
}

/// Each occurrence that is declined gets an entry of its own, in which the room can say so.
bool RuleEnforcer::skipClashes(Party& party, const mapping::Resource& resource,
                               const Demand& wanted, const std::vector<Objection>& refusals) {
    if (!revision_.calendar.isPersonal() || !revision_.event.timeline().recurring ||
        (!revision_.asksAgain() && revision_.cause != Cause::Decision) ||
        party.role != mapping::Role::Conference) {
        return false;
    }
    const std::size_t count = countOf(wanted);
    const Party* earlier = before_.roster.find(party.address);
    const auto wasGivenUp = [&](const ical::Occurrence& each) {
        const auto old = earlier != nullptr && earlier->refused.empty()
                             ? occurrenceWithId(stored().timeline(), each.id)
                             : std::nullopt;
        return old && (each.period.begin <= tx_.now ||
                       (old->period == each.period && !earlier->refusalOf(*old->entry).empty()));
    };
    std::vector<ical::Occurrence> skipped;
    std::vector<std::string> codes;
    std::vector<std::string> dates;
    for (const ical::Occurrence& each : wanted.occurrences) {
        const Objection* refusal = firstAgainst(refusals, each.period);
        if (refusal == nullptr) continue;
        if (!wasGivenUp(each) && (!isOfADate(*refusal) ||
                                  !toleratesClashes(resource.policy, skipped.size() + 1, count))) {
            return false;
        }
        dates.push_back(mapping::dateWords(
            tx_.config.clock()->dateOf(mapping::tickOf(each.period.begin)), tx_.config.words()));
        skipped.push_back(each);
        codes.emplace_back(refusal->code());
    }
    if (skipped.size() == wanted.occurrences.size()) return false;
    const std::string reasons = reasonsToSkip(party, resource, skipped, refusals);
    std::optional<mapping::Singled> singled =
        mapping::singleOut(revision_.event, skipped, tx_.config.zone());
    if (!singled) return false;
    for (std::size_t place = 0; place < codes.size(); ++place) {
        party.skipped[singled->instances[place]] = codes[place];
    }
    revision_.event = tx_.objectOf(std::move(singled->calendar));
    party.remark = mapping::joined(
        {tx_.config.words()("answer.except", mapping::listWords(dates, tx_.config.words())),
         reasons, party.remark},
        " ");
    return true;
}

/// A refusal of a series tells only of its first clash, so each date is heard on its own.
std::string RuleEnforcer::reasonsToSkip(const Party& party, const mapping::Resource& resource,
                                        const std::vector<ical::Occurrence>& skipped,
                                        const std::vector<Objection>& refusals) {
    constexpr std::size_t mostReasons = 25;
    std::vector<std::string> reasons;
    for (std::size_t place = 0; place < std::min(skipped.size(), mostReasons); ++place) {
        const ical::Period period = skipped[place].period;
        const std::string_view code = firstAgainst(refusals, period)->code();
        const Demand one{core::Times{mapping::intervalOf(period)},   {skipped[place]}, 0, 0, 0, 0,
                         mapping::equipmentOf(*skipped[place].entry)};
        for (const Objection& each : checker().objections(resource, one)) {
            if (each.code() != code) continue;
            const mapping::Claim claim{mapping::Claim::Kind::Room, party.id, "", 0, one.equipment};
            std::string reason = reasonFor(each, claim, one.times).sentence;
            if (reasons.empty() || reasons.back() != reason) reasons.push_back(std::move(reason));
        }
    }
    if (skipped.size() > mostReasons) {
        reasons.push_back(tx_.config.words()("answer.more_dates", std::to_string(mostReasons)));
    }
    return mapping::joined(reasons, " ");
}

/// Only added time that is in the future needs a new approval.
std::optional<Error> RuleEnforcer::askApproval(Party& party, const mapping::Resource& resource,
                                               const Demand& wanted, const Demand& held) {
    const Party* earlier = before_.roster.find(party.address);
    const auto addsTime = [&] {
        const core::Intervals added = missing(wanted.times, held.times);
        return !added.empty() &&
               (held.times.empty() || added.back().end > mapping::tickOf(tx_.now));
    };
    if (resource.policy.needsApproval && !revision_.unruled && !checker().isManager(resource) &&
        addsTime()) {
        if (!revision_.asksAgain() && !held.times.empty()) {
            return refusal(Code::NotAllowed,
                           tx_.config.words()("rule.needs_approval", resource.name));
        }
        party.pending = true;
        asked_.insert(party.id);
    } else if (revision_.asksAgain()) {
        party.pending = earlier != nullptr && earlier->pending;
    }
    if (party.pending && party.address == roster_.host()) {
        revision_.event =
            tx_.objectOf(mapping::withStatus(revision_.event.calendar(), "TENTATIVE"));
    }
    return {};
}

}  // namespace caviar::service
