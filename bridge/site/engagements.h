#pragma once

// What is held for whom, occurrence by occurrence: the matter of itineraries and reports.

#include "bridge/site/agenda.h"

namespace caviar::service {

/// One claim that is held at an occurrence.
struct Share {
    mapping::Claim claim;
    core::Intervals dates;     ///< For a claim that is in dates.
    mapping::Party visitor{};  ///< If it is for one.
};

/// One occurrence of a booking, with all that it holds.
struct Engagement {
    Appointment appointment;
    std::string owner;  ///< Their name.
    mapping::Party host;
    std::vector<Share> shares{};
    std::shared_ptr<const mapping::Roster> roster{};

    std::vector<const Share*> of(mapping::Claim::Kind kind) const;
    /// The names of the resources that it holds in that way.
    std::vector<std::string> places(mapping::Claim::Kind kind, const SiteConfig& config) const;
};

/// Each is in order of their start.
std::vector<Engagement> engagementsOf(const Transaction& tx,
                                      const std::vector<store::Record>& records,
                                      core::Interval dates);
std::vector<Engagement> engagementsIn(const Transaction& tx, core::Interval dates);
/// Those in which the visitor has a share, without the shares of other visitors, and without a
/// title that names one.
std::vector<Engagement> itineraryOf(const Transaction& tx, const std::string& visitor,
                                    core::Interval dates);

/// A visitor who is expected on a date, and what they come to first.
struct VisitorArrival {
    core::Tick date = 0;
    std::optional<core::Tick> time;
    mapping::Party visitor;
    mapping::Party host;
    std::string place;
};

std::vector<VisitorArrival> arrivalsIn(const Transaction& tx, core::Interval dates);

/// Each date of the set that is in the range.
std::vector<core::Tick> eachDate(const core::Intervals& dates, core::Interval range);

}  // namespace caviar::service
