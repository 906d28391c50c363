#include "bridge/booking/waiting_lists.h"

#include <algorithm>
#include <utility>

#include "bridge/booking/booking_service.h"
#include "bridge/booking/decisions.h"
#include "bridge/scheduling/organizer_notices.h"
#include "bridge/scheduling/requests.h"
#include "core/memory_ledger.h"
#include "mapping/model/occasions.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using store::Request;
using store::Requests;

/// A waiting booking, and the freed times that are near its resource.
struct Waiter {
    struct Chance {
        const Freed* freed = nullptr;
        core::Tick gap = 0;  ///< The buffer between the two resources.
    };

    Request request;
    std::vector<Chance> chances{};
};

bool comesNearListed(const core::Times& wanted, const core::Intervals& freed, core::Tick gap) {
    std::vector<core::Interval> wide;
    for (const core::Interval each : freed) wide.push_back({each.begin - gap, each.end + gap});
    return !wanted.over(core::Intervals(std::move(wide))).empty();
}

/// Asks whether the series would be in the way if it were booked again.
bool comesNearSeries(const core::Times& wanted, const core::Series& freed, core::Tick gap) {
    core::MemoryLedger ledger;
    ledger.insert(core::Part::ConferenceRooms, {"room", "freed", {}, freed});
    return !core::isClear(core::Conference(ledger).rooms(), {{core::ConferenceRoom("room"), gap}},
                          core::Meeting("waiter"), wanted);
}

bool comesNear(const core::Times& wanted, const Waiter::Chance& chance, const SiteConfig& config) {
    const core::Times& freed = chance.freed->times;
    if (chance.freed->isInDates) {
        // The night of a date reaches into the next one.
        return !freed.endless().empty() ||
               comesNearListed(wanted, core::instantsOn(freed.listed(), *config.clock()),
                               core::oneDay);
    }
    return comesNearListed(wanted, freed.listed(), chance.gap) ||
           std::any_of(freed.endless().begin(), freed.endless().end(),
                       [&](const auto& each) { return comesNearSeries(wanted, each, chance.gap); });
}

bool mayBeHelped(const Transaction& tx, const store::Record& record, const Waiter& waiter) {
    const Request& request = waiter.request;
    if (request.blockedUnder != waitingTerms(tx.config, request.resource)) return true;
    if (waiter.chances.empty()) return false;
    const ical::Object event = tx.read(record);
    for (const mapping::Occasion& occasion : mapping::occasionsOf(event.timeline())) {
        const core::Times wanted = occasion.times(tx.config.siteZone());
        for (const Waiter::Chance& each : waiter.chances) {
            if (comesNear(wanted, each, tx.config)) return true;
        }
    }
    return false;
}

void tellOfGrant(Transaction& tx, const store::Record& event, const config::Resource& resource) {
    const std::vector<Request> next = Requests(tx.database).of(event.id);
    const bool pending = std::any_of(next.begin(), next.end(), [&](const Request& each) {
        return each.resource == resource.id;
    });
    const mapping::Words& say = tx.config.words();
    tellOrganizer(tx, event, resource,
                  {"news.freed", say(pending ? "answer.pending" : "news.freed_text", resource.name),
                   pending ? "" : "ACCEPTED"});
}

void tryAgain(Transaction& tx, const Waiter& waiter) {
    const Request& request = waiter.request;
    if (request.expires <= mapping::tickOf(tx.now)) return;
    const std::optional<store::Record> event = tx.objects.find(request.event);
    if (!event || !mayBeHelped(tx, *event, waiter)) return;

    BookingService bookings(tx, bySiteRules);
    Revision revision = bookings.revise(*event, Cause::Decision);
    revision.offersAlternatives = false;
    std::string address;
    revision.adjust = [&](mapping::Party& each) {
        if (!each.isResource() || each.id != request.resource) return;
        each.refused.clear();
        address = each.address;
    };
    if (!bookings.saveAllOrNothing(revision)) {
        return tellOfGrant(tx, revision.record, *tx.config.resource(request.resource));
    }
    const auto reason = revision.declined.find(address);
    const bool blocked = reason != revision.declined.end() && meansTaken(reason->second.code);
    Requests(tx.database)
        .setBlockedUnder(request, blocked ? waitingTerms(tx.config, request.resource) : "");
}

/// By their place in the queue.
std::map<std::int64_t, Waiter> waitersNear(const Transaction& tx, const std::vector<Freed>& all) {
    std::map<std::int64_t, Waiter> queue;
    for (const Freed& freed : all) {
        for (const auto& [room, gap] : listsAround(tx.config, freed.resource)) {
            for (const Request& each :
                 Requests(tx.database).on(room.text(), Request::Kind::Waiting)) {
                Waiter& waiter = queue.try_emplace(each.place, Waiter{each}).first->second;
                if (!freed.times.empty()) waiter.chances.push_back({&freed, gap});
            }
        }
    }
    return queue;
}

}  // namespace

void serveWaitingLists(Transaction& tx) {
    while (!tx.freed.empty()) {
        const std::vector<Freed> freed = std::exchange(tx.freed, {});
        const std::map<std::int64_t, Waiter> queue = waitersNear(tx, freed);
        for (const auto& each : queue) {
            tx.database.readAhead([&, id = each.second.request.event] {
                tx.objects.find(id);
                tx.objects.data(id);
            });
        }
        for (const auto& [place, each] : queue) tryAgain(tx, each);
    }
}

std::vector<Request> waitersToReview(const Transaction& tx) {
    std::vector<Request> found = Requests(tx.database).allWaiting();
    std::erase_if(found, [&](const Request& each) {
        return each.blockedUnder == waitingTerms(tx.config, each.resource);
    });
    return found;
}

/// The request may have been granted or withdrawn since the snapshot.
void reviewWaiter(Transaction& tx, const Request& seen) {
    for (const Request& each : Requests(tx.database).of(seen.event)) {
        if (each.place != seen.place) continue;
        if (waitingTerms(tx.config, each.resource).empty()) {
            // Nobody watches the freed time while the list is off.
            Requests(tx.database).setBlockedUnder(each, "");
        } else {
            tryAgain(tx, {each});
        }
    }
}

}  // namespace caviar::service
