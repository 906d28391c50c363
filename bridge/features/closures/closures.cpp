#include "bridge/features/closures/closures.h"

#include <fmt/core.h>

#include "bridge/scheduling/organizer_notices.h"
#include "bridge/site/agenda/agenda.h"
#include "bridge/site/agenda/availability.h"
#include "bridge/store/journal.h"
#include "caldav/paths.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

/// Advances the calendars' revisions, so that displays and clients fetch them again.
void announce(Transaction& tx, const mapping::Resource& resource) {
    for (const core::Neighbour& each : resource.neighbours) {
        if (const auto calendar =
                tx.calendars.find(each.room.text(), caldav::defaultCalendarName)) {
            tx.calendars.advance(calendar->id);
        }
    }
}

/// The resource's occurrences on those dates, in order and grouped by booking.
std::vector<std::vector<Appointment>> threatenedIn(const Transaction& tx,
                                                   const config::Resource& resource,
                                                   core::Interval dates) {
    std::vector<std::vector<Appointment>> found;
    std::map<store::ObjectId, std::size_t> places;
    for (Appointment& each : appointmentsOf(tx, resource, instantsOf(dates, tx.config))) {
        const core::Interval nights =
            tx.config.siteZone().measure(mapping::periodOf(each.time), mapping::Measure::Nights);
        if (resource.role == mapping::Role::Hotel && !nights.meets(dates)) continue;
        const auto [place, isNew] = places.try_emplace(each.record.id, found.size());
        if (isNew) found.emplace_back();
        found[place->second].push_back(std::move(each));
    }
    return found;
}

/// Limits the list, since a closure of decades covers too many dates of an endless series.
std::string threatenedTimes(const Transaction& tx, const std::vector<Appointment>& occurrences,
                            std::string_view separator, const mapping::Words& say) {
    constexpr std::size_t mostListed = 1'000;
    std::vector<std::string> spans;
    for (const Appointment& each : occurrences) {
        if (spans.size() == mostListed) break;
        spans.push_back(mapping::spanWords(each.time, *tx.config.zone(), say));
    }
    const std::string listed = mapping::joined(spans, separator);
    return spans.size() == occurrences.size()
               ? listed
               : say("list.and_more", listed, std::to_string(occurrences.size() - spans.size()));
}

OrganizerNotice noticeOf(const Transaction& tx, const config::Resource& resource,
                         const store::Closure& closure,
                         const std::vector<Appointment>& occurrences) {
    const mapping::Words& say = tx.config.words();
    const std::string words = say("news.closed_text", resource.name, wordsOf(closure, say));
    if (occurrences.size() == 1) return {"news.closed", words, "", occurrences.front().id};
    return {"news.closed", fmt::format("{}\n\n{}\n{}", words, say["news.closed_dates"],
                                       threatenedTimes(tx, occurrences, "\n", say))};
}

}  // namespace

std::vector<std::string> close(Transaction& tx, const std::string& actor,
                               const store::Closure& closure) {
    const mapping::Resource& closed = *tx.config.withId(closure.resource);
    const std::vector<store::Closure> earlier = store::Closures(tx.database).of(closed.id);
    const bool isNews = std::none_of(earlier.begin(), earlier.end(), [&](const auto& each) {
        return each.dates == closure.dates && each.reason == closure.reason;
    });
    store::Closures(tx.database).add(closure);
    store::Journal(tx.database)
        .add({mapping::tickOf(tx.now), actor, "Close", "",
              closed.id + ", " + wordsOf(closure, mapping::Words::english())});
    announce(tx, closed);
    std::vector<std::string> lines;
    for (const core::Neighbour& neighbour : closed.neighbours) {
        const config::Resource& resource = *tx.config.resource(neighbour.room.text());
        for (const auto& occurrences : threatenedIn(tx, resource, closure.dates)) {
            const Appointment& each = occurrences.front();
            const store::Record event = tx.eventOf(each.record);
            const store::User owner = tx.users.named(event.owner).value_or(store::User{});
            lines.push_back(mapping::printable(fmt::format(
                "{} by {} <{}>, {}, {}", ical::inQuotes(each.title), owner.fullName, owner.email,
                resource.name, threatenedTimes(tx, occurrences, "; ", mapping::Words::english()))));
            if (isNews) {
                tellOrganizer(tx, event, resource, noticeOf(tx, resource, closure, occurrences));
            }
        }
    }
    return lines;
}

bool reopen(Transaction& tx, const std::string& actor, const std::string& resource,
            core::Interval dates) {
    if (!store::Closures(tx.database).remove(resource, dates)) return false;
    store::Journal(tx.database)
        .add({mapping::tickOf(tx.now), actor, "Reopen", "",
              dates == core::always ? resource : resource + ", " + mapping::datesWords(dates)});
    announce(tx, *tx.config.withId(resource));
    tx.freed.push_back({resource});
    return true;
}

}  // namespace caviar::service
