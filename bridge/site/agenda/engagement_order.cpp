#include "bridge/site/agenda/engagement_order.h"

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <utility>

namespace caviar::service {
namespace {

constexpr std::size_t bookingsAhead = 50;

/// The bookings that have engagements left, by the time and the booking of the next one.
class OpenBookings {
public:
    bool empty() const { return bookings_.empty(); }
    core::Tick nextStart() const { return bookings_.begin()->first.first.begin; }

    void add(BookingEngagements booking) {
        if (!booking.empty()) bookings_.emplace(booking.nextKey(), std::move(booking));
    }

    Engagement takeNext() {
        auto node = bookings_.extract(bookings_.begin());
        Engagement next = node.mapped().takeNext();
        if (!node.mapped().empty()) {
            node.key() = node.mapped().nextKey();
            bookings_.insert(std::move(node));
        }
        return next;
    }

private:
    std::map<BookingEngagements::Key, BookingEngagements> bookings_;
};

/// Reads the first of these bookings ahead, for a database on another machine.
void readBookingsAhead(const Transaction& tx, std::span<const store::Upcoming> next) {
    const auto readOne = [&](store::ObjectId object) {
        const store::Record event = tx.eventOf(tx.objects.find(object).value());
        tx.objects.booking(event.id);
        tx.objects.data(event.id);
    };
    tx.database.readAhead(
        [&] {
            for (const store::Upcoming& each : next.first(std::min(next.size(), bookingsAhead))) {
                tx.database.readAhead([&] { readOne(each.object); });
            }
        },
        {.steps = 3});
}

/// Visits those that meet the span and do not begin before `earliest`. A booking is read when its
/// first date comes up, and is dropped after its last.
bool visitSpan(const Transaction& tx, core::Interval span, core::Tick earliest,
               std::vector<store::Upcoming> upcoming, const EngagementVisitor& visit) {
    std::sort(upcoming.begin(), upcoming.end());
    OpenBookings open;
    std::set<store::ObjectId> seen;
    const auto visitBefore = [&](core::Tick time) {
        while (!open.empty() && open.nextStart() < time) {
            if (!visit(open.takeNext())) return false;
        }
        return true;
    };
    for (std::size_t place = 0; place < upcoming.size(); ++place) {
        if (place % bookingsAhead == 0) readBookingsAhead(tx, std::span(upcoming).subspan(place));
        const store::Upcoming& each = upcoming[place];
        // What is held by the date, such as a lunch, also counts at that date's earlier sessions.
        const core::Tick midnight = tx.config.clock()->startOf(dateOf(each.notBefore, tx.config));
        const core::Tick from = midnight > span.begin ? midnight : earliest;
        if (!visitBefore(from)) return false;
        const store::Record event = tx.eventOf(tx.objects.find(each.object).value());
        if (seen.insert(event.id).second) open.add({tx, event, span, from});
    }
    return visitBefore(core::always.end);
}

}  // namespace

/// The first part of the dates is short, since a page shows only the first rows. The others are a
/// year each, which bounds the occurrences that an open booking keeps.
bool forEachEngagement(const Transaction& tx, core::Interval dates, const FindUpcoming& find,
                       const EngagementVisitor& visit) {
    for (core::Tick begin = dates.begin; begin < dates.end;) {
        const bool first = begin == dates.begin;
        const core::Tick end = std::min(dates.end, begin + (first ? 7 : 366) * core::oneDay);
        const core::Interval span = instantsOf({begin, end}, tx.config);
        if (!visitSpan(tx, span, first ? core::always.begin : span.begin, find(span), visit)) {
            return false;
        }
        begin = end;
    }
    return true;
}

bool forEachEngagement(const Transaction& tx, core::Interval dates,
                       const std::vector<mapping::Role>& wanted, const EngagementVisitor& visit) {
    const auto find = [&](core::Interval span) {
        std::vector<store::Upcoming> all;
        for (const mapping::Role role : wanted) {
            const auto found = store::upcomingFor(tx.database, role, span, tx.config.siteZone());
            all.insert(all.end(), found.begin(), found.end());
        }
        return all;
    };
    return forEachEngagement(tx, dates, find, visit);
}

std::vector<mapping::Role> rolesFor(Purpose purpose) {
    std::vector<mapping::Role> wanted;
    for (const mapping::ResourceKind& each : mapping::resourceKinds()) {
        if (each.purpose == purpose) wanted.push_back(each.role);
    }
    return wanted;
}

}  // namespace caviar::service
