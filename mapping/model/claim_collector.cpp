#include "mapping/model/claim_collector.h"

#include <algorithm>

#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/model/resource_kind.h"

namespace caviar::mapping {
namespace {

using Purpose = ResourceKind::Purpose;

/// A new registration is made before the old one is withdrawn. Series with different rules cannot
/// be subtracted exactly, so this suffix makes each set of rules a separate sponsor.
std::string sponsorSuffixFor(const core::Times& dates) {
    std::string rules;
    for (const core::Series& series : dates.endless()) rules += series.rule->text();
    return rules.empty() ? "" : '/' + ical::stableHash(rules).substr(0, 12);
}

Purpose purposeOf(const Party* resource) {
    return kindOf(resource->role).purpose;
}

/// The resources that show what the entry is for.
Parties withPurpose(Parties resources) {
    std::erase_if(resources, [](const Party* each) { return purposeOf(each) == Purpose::Any; });
    return resources;
}

bool arePurposesMixed(const Parties& resources) {
    return std::any_of(resources.begin(), resources.end(), [&](const Party* each) {
        return purposeOf(each) != purposeOf(resources.front());
    });
}

}  // namespace

Parties unrefused(Parties parties) {
    std::erase_if(parties, [](const Party* each) { return !each->refused.empty(); });
    return parties;
}

void ClaimCollector::add(const Occasion& occasion) {
    const Company& company = companies_.of(*occasion.entry);
    if (company.resources.empty() && roster_.find(roster_.host()) == nullptr) return;
    readAbsences(occasion);
    times_ = occasion.times(zone_);
    if (occasion.hasEmptyPeriod()) {
        deny(core::Code::DateRangeInvalid, company.resources, times_);
        return deny(core::Code::DateRangeInvalid, company.visitors, times_);
    }
    const Parties resources = withPurpose(company.resources);
    const bool mixed = arePurposesMixed(resources);
    for (const ResourceKind& kind : resourceKinds()) {
        if (mixed && kind.purpose != Purpose::Any) continue;
        if (!company.withRole(kind.role).empty()) kind.addClaims(*this, occasion, company);
    }
    if (mixed) return deny(core::Code::MixedBooking, resources, times_);
    if (company.resources.empty() ||
        (!resources.empty() && purposeOf(resources.front()) == Purpose::Meeting)) {
        addMeeting(company);
    }
}

void ClaimCollector::addMeeting(const Company& company) {
    const Parties visitors = unrefused(company.visitors);
    if (!visitors.empty() || !unrefused(withPurpose(company.resources)).empty()) {
        want({Claim::Kind::Meeting}, times_);
    }
    for (const Party* visitor : visitors) {
        registerFor(*visitor, dates());
        want({Claim::Kind::Attendance, "", visitor->address}, times_);
    }
}

Wishes ClaimCollector::finish() {
    Wishes wishes{{}, std::move(denials_)};
    std::map<std::pair<Claim::Kind, std::string>, core::Times> taken;
    // Iterates backwards, so that the larger of two lunches on one date counts.
    for (auto each = pieces_.rbegin(); each != pieces_.rend(); ++each) {
        Claim claim = each->first;
        core::Times times(core::Intervals(std::move(each->second.listed)), each->second.endless);
        if (claim.kind == Claim::Kind::Room || claim.kind == Claim::Kind::Lunch) {
            // Only one note applies at any time.
            core::Times& noted = taken[{claim.kind, claim.resource}];
            if (!noted.empty()) times = times - noted;
            noted = noted | times;
        }
        if (claim.kind == Claim::Kind::Registration) claim.note = sponsorSuffixFor(times);
        if (!times.empty()) wishes.claims.emplace(std::move(claim), std::move(times));
    }
    return wishes;
}

/// Reception cannot register a colleague, so a colleague's stay always registers them itself.
void ClaimCollector::registerFor(const Party& guest, const core::Times& dates) {
    if (roster_.registers() || guest.role == Role::Colleague) {
        want({Claim::Kind::Registration, "", guest.address}, dates);
    }
}

/// The server records absences only on single occurrences.
void ClaimCollector::readAbsences(const Occasion& occasion) {
    absences_.clear();
    for (const ical::Property* line : occasion.entry->all("ATTENDEE")) {
        core::Intervals dates = occasion.endless.empty() ? absenceOf(*line) : core::Intervals();
        if (!dates.empty() && !addressOf(*line).empty()) {
            absences_.emplace(addressOf(*line), std::move(dates));
        }
    }
}

void ClaimCollector::want(const Claim& claim, core::Times times) {
    if (const auto away = absences_.find(claim.visitor); away != absences_.end()) {
        times =
            times - core::Times(claim.isInDates() ? away->second
                                                  : core::instantsOn(away->second, *zone_.clock()));
    }
    Pieces& pieces = pieces_[claim];
    pieces.listed.insert(pieces.listed.end(), times.listed().begin(), times.listed().end());
    pieces.endless.insert(pieces.endless.end(), times.endless().begin(), times.endless().end());
}

void ClaimCollector::deny(core::Code code, const Parties& parties, const core::Times& times) {
    for (const Party* party : unrefused(parties)) {
        const Claim claim = party->isResource() ? Claim{Claim::Kind::Meeting, party->id}
                                                : Claim{Claim::Kind::Meeting, "", party->address};
        deny({{code, party->id, "", {}, {}}, claim, times});
    }
}

}  // namespace caviar::mapping
