#include "bridge/connectors/workspace/booker.h"

#include <span>

#include "bridge/booking/booking_service.h"
#include "bridge/booking/takeover.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "mapping/editing/edits.h"
#include "mapping/ical/instances.h"
#include "mapping/model/entry.h"

namespace caviar::workspace {

using ical::Instant;
using ical::Occurrence;
using service::Error;

/// An event that a room organizes has no person behind it, like a source's.
std::string Booker::ownerOf(const ical::Object& event) {
    const std::string organizer = mapping::organizerOf(event.mainEntry());
    if (!organizer.empty() && !service::recognise(tx_, organizer).isResource()) {
        return service::ownerFor(tx_, *event.mainEntry().find("ORGANIZER")).name;
    }
    const store::User owner{"source:(" + room_.id + ')', "", room_.name};
    tx_.users.addOwner(owner);
    return owner.name;
}

service::Revision Booker::revisionOf(const ical::Object& event, const Declines& declines) {
    const store::Calendar calendar = service::externalCalendar(tx_, service::inWorkspace);
    store::Record record = stored_ != nullptr ? stored_->record : store::Record{};
    if (record.calendar != calendar.id) record.name = freeName(tx_, calendar.id, event.uid());
    if (record.owner.empty()) record.owner = ownerOf(event);
    service::Revision revision{
        calendar, std::move(record), event,
        manner_ == Manner::Request ? service::Cause::Mail : service::Cause::Import};
    revision.unruled = manner_ == Manner::Fact;

    // A date that is declined needs an entry of its own, by whose RECURRENCE-ID the roster knows
    // it.
    std::map<Instant, std::string> names;
    std::vector<Occurrence> dates;
    for (const auto& [address, declined] : declines) {
        for (const auto& [id, code] : declined.dates) {
            const auto date = ical::occurrenceWithId(event.timeline(), id);
            if (date && names.emplace(id, "").second) dates.push_back(*date);
        }
    }
    if (auto singled =
            dates.empty() ? std::nullopt : mapping::singleOut(event, dates, tx_.config.zone())) {
        for (std::size_t place = 0; place < dates.size(); ++place) {
            names[dates[place].id] = singled->instances[place];
        }
        revision.event = tx_.objectOf(std::move(singled->calendar));
    }
    revision.adjust = [declines, names = std::move(names)](mapping::Party& party) {
        const auto found = declines.find(party.address);
        if (found == declines.end()) return;
        if (!found->second.whole.empty()) party.refused = found->second.whole;
        for (const auto& [id, code] : found->second.dates) {
            if (names.contains(id)) party.skipped[names.at(id)] = code;
        }
    };
    return revision;
}

Attempt Booker::save(const ical::Object& event, const Declines& declines) {
    try {
        store::Savepoint whole(tx_.database);
        service::Revision revision = revisionOf(event, declines);
        service::BookingService bookings(tx_, revision.record.owner);
        std::optional<Error> error;
        if (stored_ == nullptr && revision.cause == service::Cause::Mail) {
            error = takeOver(
                tx_, [&](const store::Record& other) { return bookings.end(other); }, revision);
        }
        if (!error) error = bookings.save(revision);
        if (error) return {{}, std::move(error)};
        whole.keep();
        const auto own = revision.declined.find(room_.email);
        if (own != revision.declined.end()) error = own->second;
        return {std::move(revision), std::move(error)};
    } catch (const ical::Invalid& invalid) {
        return {{}, service::errorOf(invalid)};
    }
}

std::optional<Error> Booker::test(const ical::Object& event, const Declines& declines) {
    const store::Savepoint undone(tx_.database);
    return save(event, declines).refusal;
}

/// Declines all the dates, and takes them back by halves. That needs few attempts if few clash.
std::optional<std::map<Instant, Error>> Booker::findClashes(const ical::Object& event,
                                                            Declines declines,
                                                            const std::vector<Occurrence>& dates) {
    std::map<Instant, std::string>& declined = declines[room_.email].dates;
    for (const Occurrence& each : dates) declined.emplace(each.id, clashCode);
    if (dates.empty() || test(event, declines)) return {};
    std::map<Instant, Error> clashes;
    std::vector<std::span<const Occurrence>> untried{dates};
    while (!untried.empty()) {
        const std::span<const Occurrence> some = untried.back();
        untried.pop_back();
        for (const Occurrence& each : some) declined.erase(each.id);
        std::optional<Error> refusal = test(event, declines);
        if (!refusal) continue;
        for (const Occurrence& each : some) declined.emplace(each.id, clashCode);
        if (some.size() == 1) {
            clashes.emplace(some.front().id, std::move(*refusal));
        } else {
            untried.push_back(some.subspan(some.size() / 2));
            untried.push_back(some.first(some.size() / 2));
        }
    }
    return clashes;
}

}  // namespace caviar::workspace
