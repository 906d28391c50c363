#include "bridge/booking/removed_visitors.h"

#include <fmt/core.h>

#include <algorithm>

#include "bridge/site/events/booking_store.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/people/aliases.h"
#include "bridge/store/people/forgotten.h"
#include "bridge/store/people/removals.h"
#include "mapping/editing/absence.h"
#include "mapping/model/beds.h"
#include "mapping/model/entry.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

bool hasSeen(const ical::Object& event, const store::Removal& removal) {
    for (const ical::Component* entry : event.calendar().entries()) {
        for (const ical::Property* each : entry->all(tokenProperty)) {
            if (each->value() == removal.token) return true;
        }
    }
    return false;
}

/// If a hotel room is freed along with the visitor, it declines, so that the organizer finds out.
void takeOffAgain(const Transaction& tx, Revision& revision, const store::Booking& before,
                  const store::Removal& removal, std::vector<std::string>& remarks) {
    mapping::Roster roster = enrol(tx, revision, before).roster;
    const mapping::Party* visitor = roster.find(removal.visitor);
    if (visitor == nullptr || revision.event.kind() != "VEVENT") return;
    assignBeds(revision.event, before.claims, tx.config.siteZone(), roster);
    ical::Component event = absenceFrom(revision.event, roster, removal.visitor, removal.dates,
                                        tx.config.siteZone(), mapping::Splitting::Never)
                                .event;
    if (event.toString() == revision.event.calendar().toString()) return;
    remarks.push_back(removalWords(tx, *visitor, removal.dates));
    for (const mapping::Party& each : roster.parties()) {
        if (each.isResource() && revision.calendar.isPersonal() &&
            !mapping::isListed(event, each.address)) {
            revision.declined.emplace(each.address,
                                      refusal(core::Code::VisitorRemoved, remarks.back()));
        }
    }
    event.entries().front()->properties.emplace_back(tokenProperty, removal.token);
    revision.event = tx.objectOf(std::move(event));
}

}  // namespace

bool needsVisitorOn(const Transaction& tx, const mapping::Claims& claims,
                    const std::string& address, core::Interval dates) {
    return std::any_of(claims.begin(), claims.end(), [&](const auto& each) {
        if (each.first.visitor != address) return false;
        const core::Times days =
            each.first.isInDates() ? each.second : core::datesOf(each.second, tx.config.clock());
        return !days.over({dates}).empty();
    });
}

std::string removalWords(const Transaction& tx, const mapping::Party& visitor,
                         core::Interval dates) {
    constexpr core::Tick century = 36'525 * core::oneDay;
    const mapping::Words& say = tx.config.words();
    return dates.end - dates.begin > century
               ? say("news.removed_onwards", nameOf(visitor), mapping::dateWords(dates.begin, say))
               : say("news.removed_text", nameOf(visitor), mapping::datesWords(dates, say));
}

void keepRemovedVisitorsOff(const Transaction& tx, Revision& revision,
                            const store::Booking& before) {
    const std::string uid = revision.event.uid();
    const bool mailed = revision.cause == Cause::Mail || revision.calendar.owner == inWorkspace;
    if (!mailed && store::Forgotten(tx.database).in(uid).empty()) return;
    if (auto aliased = withAliases(tx, revision.event.calendar())) {
        revision.event = tx.objectOf(std::move(*aliased));
    }
    std::vector<std::string> remarks;
    for (const std::string& series : mapping::uidsOfSeries(uid)) {
        for (const store::Removal& each :
             store::Removals(tx.database).of(revision.record.owner, series)) {
            if ((mailed || each.visitor.ends_with(aliasDomain)) && !hasSeen(revision.event, each)) {
                takeOffAgain(tx, revision, before, each, remarks);
            }
        }
    }
    if (remarks.empty()) return;
    revision.adjust = [remark = mapping::joined(remarks, " "),
                       adjust = std::move(revision.adjust)](mapping::Party& each) {
        if (adjust) adjust(each);
        if (each.isResource()) each.remark = remark;
    };
}

std::optional<Error> refuseStaleCopy(const Transaction& tx, const std::string& owner,
                                     const ical::Object& event, const mapping::Roster& roster) {
    for (const store::Removal& removal : store::Removals(tx.database).of(owner, event.uid())) {
        if (hasSeen(event, removal)) continue;
        if (!needsVisitorOn(tx, wishesOf(event, roster, tx.config.siteZone()).claims,
                            removal.visitor, removal.dates)) {
            continue;
        }
        return refusal(
            core::Code::VisitorRemoved,
            fmt::format("{} was removed for {}, and this copy of the event is from before that. "
                        "Refresh your calendar, or invite them in a new event.",
                        nameOf(*roster.find(removal.visitor)), mapping::datesWords(removal.dates)));
    }
    return {};
}

}  // namespace caviar::service
