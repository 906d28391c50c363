#include "bridge/scheduling/requests.h"

#include <fmt/core.h>

#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/agenda/agenda.h"
#include "bridge/site/config_guard.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/access.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/editing/edits.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/model/occasions.h"
#include "mapping/scheduling/itip.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using store::Request;

/// The resource's active managers, or the administrators if it has none.
std::vector<store::User> approversOf(const Transaction& tx, const config::Resource& resource) {
    std::vector<store::User> found;
    for (const std::string& name : resource.managers) {
        if (const auto user = tx.users.named(name); user && user->isActive()) {
            found.push_back(*user);
        }
    }
    if (!found.empty()) return found;
    found = tx.users.active();
    std::erase_if(found, [&](const store::User& each) { return !manages(each, resource); });
    return found;
}

/// The room invites each manager, who accepts or declines as with any invitation.
void askManagers(Transaction& tx, const Revision& revision, const Request& request,
                 core::Interval first) {
    const mapping::Words& say = tx.config.words();
    const config::Resource& resource = *tx.config.resource(request.resource);
    const std::string owner =
        tx.users.named(revision.record.owner).value_or(store::User{}).fullName;
    const std::string title =
        say("approval.title", resource.name, titleOf(tx, revision.event.calendar()));
    const std::string text = say("approval.text", owner, resource.name,
                                 whenWords(revision.event, tx.config.siteZone(), say),
                                 tx.config.publicUrl() + "/approvals",
                                 mapping::instantWords(request.expires, 0, *tx.config.zone(), say));
    for (const store::User& manager : approversOf(tx, resource)) {
        mailNotice(tx, manager.email, title, text);
        if (tx.config.settings().upstream) continue;
        ical::Component event = mapping::eventFrom({request.uid,
                                                    title,
                                                    mapping::periodOf(first),
                                                    partyOf(resource),
                                                    {partyOf(manager)},
                                                    text,
                                                    revision.record.is(store::Record::Private)},
                                                   tx.config.zone(), tx.now);
        event.entries().front()->set({"TRANSP", "TRANSPARENT"});
        event.entries().front()->find("ATTENDEE")->setParameter("RSVP", "TRUE");
        const store::Calendar calendar =
            ensureCalendar(tx, partyOf(manager), caldav::defaultCalendarName);
        store::Record record{.name = freeName(tx, calendar.id, request.uid),
                             .owner = manager.name,
                             .scheduleTag = store::randomHex(8)};
        putInInbox(tx, partyOf(manager), mapping::messageOf(event, "REQUEST", tx.now));
        writeObject(tx, calendar, record, tx.objectOf(std::move(event)));
    }
}

/// An unanswered request expires when its meeting ends, at the latest.
void addApproval(Transaction& tx, const Revision& revision, const mapping::Party& party) {
    const core::Tick now = mapping::tickOf(tx.now);
    Request request{revision.record.id, party.id, Request::Kind::Approval,
                    now + tx.config.withId(party.id)->policy.approvalLasts,
                    "approval-" + store::randomHex(12) + "@caviar"};
    const core::Tick end = mapping::tickOf(mapping::endOf(revision.event.timeline()));
    if (end > now) request.expires = std::min(request.expires, end);
    store::Requests(tx.database).add(request);
    const std::optional<Appointment> next = nextAppointment(tx, revision.record, revision.event);
    askManagers(tx, revision, request, next ? next->time : core::Interval{now, now + 900});
}

}  // namespace

bool waits(const Transaction& tx, const mapping::Party& party) {
    const mapping::Resource* resource = party.isResource() ? tx.config.withId(party.id) : nullptr;
    return resource != nullptr && resource->policy.hasWaitingList && meansTaken(party.refused);
}

bool meansTaken(std::string_view code) {
    return code.ends_with("-taken") || code == "dining-full";
}

std::string waitingTerms(const SiteConfig& config, const std::string& resource) {
    const mapping::Resource* own = config.withId(resource);
    if (own == nullptr || !own->policy.hasWaitingList) return "";
    std::string terms = fmt::format("{} {} {} {} {}", basisOf(config), ical::systemZoneVersion(),
                                    own->seats, own->policy.mostClashes.value_or(-1),
                                    own->policy.mostClashesPercent.value_or(-1));
    for (const auto& [room, gap] : own->neighbours) {
        terms += fmt::format(";{} {}", room.text(), gap);
    }
    return ical::stableHash(terms);
}

core::Neighbours listsAround(const SiteConfig& config, const std::string& id) {
    const mapping::Resource* resource = config.withId(id);
    core::Neighbours found = resource != nullptr ? resource->neighbours : core::Neighbours();
    std::erase_if(found, [&](const core::Neighbour& each) {
        return !config.withId(each.room.text())->policy.hasWaitingList;
    });
    return found;
}

void noteFreed(Transaction& tx, const mapping::Claims& before, const mapping::Claims& after) {
    for (const auto& [claim, times] : before) {
        if (claim.resource.empty()) continue;
        Freed& freed = tx.freed.emplace_back(Freed{claim.resource, {}, claim.isInDates()});
        if (listsAround(tx.config, claim.resource).empty()) continue;
        const auto kept = after.find(claim);
        const bool comparable = kept != after.end() && times.sameRules(kept->second);
        freed.times = comparable ? times - kept->second : times;
    }
}

void dropRequest(Transaction& tx, const Request& request) {
    store::Requests(tx.database).remove(request);
    if (request.kind != Request::Kind::Approval) return;
    for (const store::Record& each : tx.objects.anywhereWithUid(request.uid)) {
        const store::Calendar calendar = tx.calendars.get(each.calendar);
        if (!calendar.isPersonal() || each.is(store::Record::Booked)) continue;
        const ical::Object event = tx.read(each);
        const ical::Property* own =
            mapping::attendee(event.mainEntry(), addressOfOwner(tx, calendar));
        if (own != nullptr && (mapping::partstatOf(*own) == "NEEDS-ACTION" ||
                               mapping::partstatOf(*own) == "TENTATIVE")) {
            tx.objects.remove(each);
        }
    }
}

void noteRequests(Transaction& tx, const Revision& revision, const mapping::Roster& roster,
                  const std::set<std::string>& asked, bool rescheduled) {
    const bool cancelled = allEntries(revision.event.calendar(), mapping::isCancelled);
    std::map<std::pair<std::string, Request::Kind>, const mapping::Party*> wanted;
    for (const mapping::Party& each : roster.parties()) {
        if (each.pending && each.refused.empty() && !cancelled) {
            wanted[{each.id, Request::Kind::Approval}] = &each;
        }
        if (waits(tx, each) && !cancelled) wanted[{each.id, Request::Kind::Waiting}] = &each;
    }
    // Only a fresh version has just been tried. An answer may have changed what it needs.
    const auto blockedUnder = [&](const std::string& resource) {
        return revision.asksAgain() ? waitingTerms(tx.config, resource) : "";
    };
    for (const Request& each : store::Requests(tx.database).of(revision.record.id)) {
        const bool afresh =
            each.kind == Request::Kind::Approval ? asked.contains(each.resource) : rescheduled;
        if (afresh || wanted.erase({each.resource, each.kind}) == 0) {
            dropRequest(tx, each);
        } else if (each.kind == Request::Kind::Waiting) {
            store::Requests(tx.database).setBlockedUnder(each, blockedUnder(each.resource));
        }
    }
    for (const auto& [key, party] : wanted) {
        if (key.second == Request::Kind::Approval) {
            addApproval(tx, revision, *party);
        } else {
            store::Requests(tx.database)
                .add({.event = revision.record.id,
                      .resource = party->id,
                      .kind = key.second,
                      .expires = mapping::tickOf(mapping::endOf(revision.event.timeline())),
                      .blockedUnder = blockedUnder(party->id)});
        }
    }
}

}  // namespace caviar::service
