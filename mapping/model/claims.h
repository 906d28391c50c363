#pragma once

#include "core/refusal.h"
#include "mapping/model/roster.h"
#include "mapping/model/site_zone.h"

namespace caviar::mapping {

/// One thing that an event asks to hold. Its times are kept separately, in `Claims`.
struct Claim {
    /// In the order in which they are booked; they are cancelled in the reverse.
    enum class Kind : std::uint8_t {
        Registration,
        Meeting,
        Room,
        Lunch,
        Vehicle,
        Bed,
        Seat,
        Attendance
    };

    Kind kind = Kind::Meeting;
    std::string resource{};  ///< The resource's id.
    std::string visitor{};   ///< The visitor's address.
    int seats = 0;           ///< Only for a lunch.
    /// Session or lunch information. For a registration, the suffix of its sponsor.
    std::string note{};

    bool isInDates() const {
        return kind == Kind::Registration || kind == Kind::Lunch || kind == Kind::Bed;
    }
    auto operator<=>(const Claim&) const = default;
};

std::string_view nameOf(Claim::Kind kind);
std::optional<Claim::Kind> claimKindNamed(std::string_view name);

/// The times of each claim, which are never empty.
using Claims = std::map<Claim, core::Times>;

/// A refusal, and what was asked for.
struct Denial {
    core::Refusal refusal;
    Claim claim;
    core::Times wanted{};
    bool withdrawal = false;  ///< Whether the refused step was a cancellation.

    bool isOfSeries() const { return wanted.listed().size() > 1 || !wanted.endless().empty(); }
};

struct Wishes {
    Claims claims;
    std::vector<Denial> denials;  ///< Requests that are invalid whatever else is booked.
};

/// What an event claims for those on its roster who have not been refused. Throws ical::Invalid.
Wishes wishesOf(const ical::Object& event, const Roster& roster, const SiteZone& zone);

/// Throws ical::Invalid if the event repeats in a way that is not allowed for bookings.
void requireBookable(const ical::Object& event, ical::Frequency finest);

/// Throws ical::Invalid if its resources and visitors have, in all, more than five times as many
/// occurrences as one series may.
void requireFewOccurrences(const ical::Object& event, const Roster& roster,
                           std::size_t mostInSeries);

/// Whether any claim is for that resource or visitor.
bool isClaimed(const Claims& claims, const Party& party);

/// The seats for a lunch: the number in a note such as "Seats: 12" or "Seats: 12 people", or else
/// the headcount. Returns 0 if the note is unreadable.
int seatsWanted(const ical::Component& entry, const Company& company);

}  // namespace caviar::mapping
