#include "mapping/model/claims.h"

#include <algorithm>
#include <array>

#include "mapping/ical/error.h"
#include "mapping/ical/text.h"
#include "mapping/model/claim_collector.h"
#include "mapping/model/notes.h"
#include "mapping/model/occasions.h"

namespace caviar::mapping {
namespace {

using Kind = Claim::Kind;

constexpr std::array<std::string_view, 8> kindNames{
    "registration", "meeting", "room", "lunch", "vehicle", "bed", "seat", "attendance"};

}  // namespace

std::string_view nameOf(Claim::Kind kind) {
    return kindNames.at(static_cast<std::size_t>(kind));
}

std::optional<Claim::Kind> claimKindNamed(std::string_view name) {
    const auto* found = std::find(kindNames.begin(), kindNames.end(), name);
    if (found == kindNames.end()) return {};
    return static_cast<Kind>(found - kindNames.begin());
}

Wishes wishesOf(const ical::Object& event, const Roster& roster, const SiteZone& zone) {
    if (event.kind() != "VEVENT" || !roster.onSite()) return {};
    ClaimCollector collector(roster, zone);
    for (const Occasion& occasion : occasionsOf(event.timeline())) collector.add(occasion);
    return collector.finish();
}

void requireBookable(const ical::Object& event, ical::Frequency finest) {
    const ical::Component& master = event.mainEntry();
    if (master.find("EXRULE") != nullptr) {
        throw ical::Invalid(
            "A booking cannot have an EXRULE, which RFC 5545 withdrew. List the dates in EXDATE.");
    }
    for (const ical::Property* text : master.all("RRULE")) {
        if (ical::trim(text->value()).empty()) continue;
        const ical::Recurrence recurrence(ical::parseRule(text->value()), {});
        if (recurrence.rule().frequency < finest || recurrence.timesADay() > 24) {
            throw ical::Invalid(
                "The RRULE " + ical::inQuotes(text->value()) + " is finer than " +
                    (finest == ical::Frequency::Daily ? "daily" : "hourly") +
                    ", which a booking or an invitation may not be (limits.finest_rule).",
                ical::Invalid::Kind::TooManyOccurrences);
        }
    }
    for (const ical::EndlessPart& part : event.timeline().endless) {
        if (part.repetition.placement().length.roughly() > ical::Days(366)) {
            throw ical::Invalid(
                "In a series without an end, an occurrence may last a year at most.",
                ical::Invalid::Kind::TooManyOccurrences);
        }
    }
}

void requireFewOccurrences(const ical::Object& event, const Roster& roster,
                           std::size_t mostInSeries) {
    const std::size_t most = 5 * mostInSeries;
    const auto holders =
        std::count_if(roster.parties().begin(), roster.parties().end(),
                      [](const Party& each) { return each.role != Role::Colleague; });
    std::size_t occurrences = event.timeline().listed.size();
    for (const ical::EndlessPart& part : event.timeline().endless) {
        occurrences += 1 + part.skipped.size();
    }
    if (static_cast<std::size_t>(holders) * occurrences <= most) return;
    throw ical::Invalid("The resources and visitors of the series have more than " +
                            std::to_string(most) +
                            " occurrences in all (five times limits.occurrences).",
                        ical::Invalid::Kind::TooManyOccurrences);
}

bool isClaimed(const Claims& claims, const Party& party) {
    return std::any_of(claims.begin(), claims.end(), [&](const auto& each) {
        return party.isResource() ? each.first.resource == party.id
                                  : each.first.visitor == party.address;
    });
}

int seatsWanted(const ical::Component& entry, const Company& company) {
    const std::optional<std::string> note = noteOf(entry, Note::Seats, company.reading);
    if (!note || note->empty()) return company.headcount();
    const std::size_t digits = std::min(note->find_first_not_of("0123456789"), note->size());
    const std::string_view rest = std::string_view(*note).substr(digits);
    const auto seats = ical::toInteger(note->substr(0, digits));
    const bool plain = rest.find_first_of("0123456789") > 2;  // Not "1,000", "2.5" or "8 + 2".
    if (!seats || !plain || rest.starts_with(" +")) return 0;
    return static_cast<int>(std::min<std::int64_t>(*seats, 1'000'000));
}

}  // namespace caviar::mapping
