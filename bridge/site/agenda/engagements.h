#pragma once

// What is held for whom, occurrence by occurrence. Itineraries and reports are built from this.

#include "bridge/site/agenda/agenda.h"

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

/// The engagements of one booking in a span, in order. Each is made when it is taken, and the event
/// itself is not kept, so thousands of these can be open at once.
class BookingEngagements {
public:
    /// The order of all engagements: by time, and then by booking.
    using Key = std::pair<core::Interval, store::ObjectId>;

    /// `record` is not a copy. Occurrences that begin before `earliest` are left out.
    BookingEngagements(const Transaction& tx, const store::Record& record, core::Interval span,
                       core::Tick earliest = core::always.begin);

    bool empty() const { return left_.empty(); }
    Key nextKey() const;
    Engagement takeNext();

private:
    /// What the master or an override says. The notes are whole; a claim has only their beginning.
    struct Entry {
        Appointment appointment;
        std::string equipment;
        std::string lunch;
    };
    struct Occurrence {
        core::Interval time;
        ical::Instant id;
        std::size_t entry = 0;

        auto operator<=>(const Occurrence&) const = default;
    };

    const mapping::SiteZone* zone_;
    std::string owner_;
    mapping::Party host_;
    std::shared_ptr<const mapping::Roster> roster_;
    mapping::Claims claims_;
    std::vector<Entry> entries_;
    std::vector<Occurrence> left_;  ///< The next is the last.
};

/// Sorted by start.
std::vector<Engagement> engagementsOf(const Transaction& tx,
                                      const std::vector<store::Record>& records,
                                      core::Interval dates);
/// The engagements in which the visitor has a share. Other visitors' shares are left out, as is a
/// title that names another visitor.
std::vector<Engagement> itineraryOf(const Transaction& tx, const std::string& visitor,
                                    core::Interval dates);

/// Lists each of the dates that is in the range.
std::vector<core::Tick> eachDate(const core::Intervals& dates, core::Interval range);

}  // namespace caviar::service
