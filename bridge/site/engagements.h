#pragma once

// What is held for whom, occurrence by occurrence. Itineraries and reports are built from this.

#include "bridge/site/agenda.h"

namespace caviar::service {

/// One claim that is held at an occurrence.
struct Share {
    mapping::Claim claim;
    core::Intervals dates;     ///< Set if the claim is for whole dates.
    mapping::Party visitor{};  ///< Set if the claim is for a visitor.
};

/// One occurrence of a booking, with all that it holds.
struct Engagement {
    Appointment appointment;
    std::string owner;  ///< The owner's name.
    mapping::Party host;
    std::vector<Share> shares{};
    std::shared_ptr<const mapping::Roster> roster{};

    std::vector<const Share*> of(mapping::Claim::Kind kind) const;
    /// The names of the resources that it holds with claims of that kind.
    std::vector<std::string> places(mapping::Claim::Kind kind, const SiteConfig& config) const;
};

/// Both return the engagements sorted by start.
std::vector<Engagement> engagementsOf(const Transaction& tx,
                                      const std::vector<store::Record>& records,
                                      core::Interval dates);
std::vector<Engagement> engagementsIn(const Transaction& tx, core::Interval dates);
/// The engagements in which the visitor has a share. Other visitors' shares are left out, as is a
/// title that names another visitor.
std::vector<Engagement> itineraryOf(const Transaction& tx, const std::string& visitor,
                                    core::Interval dates);

/// A visitor who is expected on a date, with the time and place of their first appointment.
struct VisitorArrival {
    core::Tick date = 0;
    std::optional<core::Tick> time;
    mapping::Party visitor;
    mapping::Party host;
    std::string place;
};

std::vector<VisitorArrival> arrivalsIn(const Transaction& tx, core::Interval dates);

/// Lists each of the dates that is in the range.
std::vector<core::Tick> eachDate(const core::Intervals& dates, core::Interval range);

}  // namespace caviar::service
