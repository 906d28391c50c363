#include "mapping/explain.h"

#include <fmt/core.h>

#include <array>

#include "mapping/alternatives.h"
#include "mapping/ical/text.h"
#include "mapping/wording.h"

namespace caviar::mapping {
namespace {

using core::Code;
using fmt::format;

constexpr std::size_t datesListed = 12;

class Explainer {
public:
    Explainer(const Books& books, const core::Site& site, const core::Meeting& booking,
              const Denial& denial, const Roster& roster)
        : books_(books),
          venue_(books.venue()),
          site_(site),
          booking_(booking),
          denial_(denial),
          refusal_(denial.refusal),
          roster_(roster) {}

    std::string sentence() const {
        switch (refusal_.code) {
            case Code::RoomTaken: return roomTaken();
            case Code::DiningFull: return diningFull();
            case Code::OneDiningRoom:
                return format(
                    "A meeting has one dining room on a date, and this one has {} on {}. Take {} "
                    "or the other off the event.",
                    resourceName(refusal_.obstacle), firstDate(), resource());
            case Code::VisitorBusy:
                return format(
                    "{} is in another meeting on {}.{} If they only dial in, add the line "
                    "\"Remote: {}\" to the description.",
                    visitor(), heldTime(), otherDates(true), denial_.claim.visitor);
            case Code::VisitorNotRegistered: return notRegistered();
            case Code::VisitorHasBookings:
                return format(
                    "{} still has a meeting, a hotel room or a journey on {}, so must stay "
                    "registered. Cancel those first.",
                    visitor(), dates(false));
            case Code::HotelTaken:
                return format("{} is taken on the night of {}.{}{}", resource(), firstDate(),
                              otherDates(false), instead("."));
            case Code::VisitorHasHotel:
                return format(
                    "{} already has a hotel room on the night of {}.{} Change that stay, or the "
                    "dates of this one.",
                    visitor(), firstDate(), otherDates(false));
            case Code::TransportTaken: return transportTaken();
            case Code::TransportFull: return transportFull();
            case Code::VisitorInTransit:
                return format("{} is on another journey on {}.{} Choose another time.", visitor(),
                              heldTime(), otherDates(true));
            case Code::DateRangeInvalid:
                return "The booking has no length. Give it an end that is after its start.";
            case Code::MixedBooking:
                return format(
                    "An event is a meeting, a stay or a trip, and this one mixes them. Book {} in "
                    "an event of its own.",
                    resource());
            case Code::NeedsVisitor:
                return format(
                    "{} needs a guest of its own. Invite as many guests as hotel rooms; they are "
                    "paired in the order listed.",
                    resource());
            default:
                return "What this event holds does not agree with the database. Ask the "
                       "administrator to run \"caviar check\".";
        }
    }

private:
    const ical::Zone& zone() const { return *venue_.zone(); }

    std::string resourceName(const std::string& id) const {
        const Resource* found = venue_.withId(id);
        return found != nullptr ? found->name : "another";
    }
    std::string resource() const { return resourceName(denial_.claim.resource); }
    std::string visitor() const {
        const Party* party = roster_.find(denial_.claim.visitor);
        return party != nullptr ? nameOf(*party) : denial_.claim.visitor;
    }

    std::string heldTime() const { return spanWords(refusal_.held, zone()); }
    std::string firstDate() const { return dateWords(refusal_.when.front().begin); }

    /// The dates that cannot be had, from the `skip`th on.
    std::string dates(bool instants, std::size_t skip = 0) const {
        const core::Intervals days =
            instants ? core::datesOf(core::Times(refusal_.when), venue_.clock()).listed()
                     : refusal_.when;
        std::vector<std::string> words;
        core::Tick count = 0;
        for (const core::Interval span : days) {
            for (core::Tick day = span.begin; day < span.end && words.size() < datesListed + skip;
                 day += core::oneDay) {
                words.push_back(dateWords(day));
            }
            count += (span.end - span.begin) / core::oneDay;
        }
        const core::Tick more = count - std::ssize(words);
        if (more > 0) {
            words.push_back(denial_.wanted.endless().empty() ? counted(more, "more date")
                                                             : "later dates");
        }
        words.erase(words.begin(),
                    words.begin() + static_cast<std::ptrdiff_t>(std::min(skip, words.size())));
        return listWords(words);
    }

    std::string otherDates(bool instants) const {
        const std::string others = instants && refusal_.when.size() == 1 ? "" : dates(instants, 1);
        return others.empty() ? "" : format(" It also clashes on {}.", others);
    }

    /// " Birch Room is free then" and `ending`; empty if there is no such resource.
    std::string instead(std::string_view ending) const {
        const Resource* other = freeInstead(venue_, site_, booking_, denial_, roster_);
        if (other == nullptr) return "";
        return format(" {} {} {}{}", other->name,
                      other->role == Role::Dining ? "has the seats" : "is free",
                      denial_.isOfSeries() ? "on all the dates" : "then", ending);
    }

    core::Meeting obstacle() const { return core::Meeting(refusal_.obstacle); }

    std::string byWhom() const {
        const std::string owner = books_.ownerOf(obstacle());
        return owner.empty() ? "" : ", by " + owner;
    }

    std::string roomTaken() const {
        const core::Interval asked = denial_.wanted.meeting(refusal_.when.front()).front();
        const auto next =
            nextFree(site_, booking_, core::ConferenceRoom(denial_.claim.resource), asked);
        const std::string later = next ? format(" {} is next free {}.", resource(),
                                                instantWords(*next, asked.begin, zone()))
                                       : "";
        return format("{} is taken on {}{}.{}{}{}", resource(), heldTime(), byWhom(),
                      otherDates(true), instead(next ? ";" : "."), later);
    }

    std::string diningFull() const {
        if (denial_.claim.seats < 1) {
            return format(
                "{} needs a whole number of seats from 1, in a line such as \"Seats: 12\".",
                resource());
        }
        const int left = refusal_.when.empty() ? 0
                                               : seatsLeft(venue_, site_, booking_,
                                                           core::DiningRoom(denial_.claim.resource),
                                                           refusal_.when.front().begin);
        return format("{} has {} left on {}, and this needs {}.{}{}", resource(),
                      counted(left, "seat"), firstDate(), denial_.claim.seats, otherDates(false),
                      instead("."));
    }

    std::string notRegistered() const {
        std::string desk = "reception";
        for (const Resource& each : venue_.resources()) {
            if (each.role == Role::Reception) {
                desk = format("{} ({})", each.name, each.email);
            }
        }
        const bool meeting = denial_.claim.kind == Claim::Kind::Attendance;
        return format(
            "{} is not registered as a visitor on {}. Invite {} as well{}.", visitor(),
            dates(false), desk,
            meeting
                ? format(
                      ", or, if they only dial in, add the line \"Remote: {}\" to the description",
                      denial_.claim.visitor)
                : "");
    }

    std::string transportTaken() const {
        const std::optional<std::string> title = books_.titleOf(obstacle());
        if (!title) {
            return format("{} is on another trip on {}.{}{}", resource(), heldTime(),
                          otherDates(true), instead("."));
        }
        return format("{} is on the trip {} on {}{}, which your visitors could join.{}{}",
                      resource(), ical::inQuotes(*title), heldTime(), byWhom(), otherDates(true),
                      instead("."));
    }

    std::string transportFull() const {
        const std::string other = instead(".");
        return format("{} has {} and none is left for {}. Invite another vehicle as well.{}",
                      resource(), counted(venue_.seatsOf(denial_.claim.resource), "seat"),
                      visitor(), other);
    }

    const Books& books_;
    const Venue& venue_;
    const core::Site& site_;
    const core::Meeting& booking_;
    const Denial& denial_;
    const core::Refusal& refusal_;
    const Roster& roster_;
};

}  // namespace

Reason explain(const Books& books, const core::Site& site, const core::Meeting& booking,
               const Denial& denial, const Roster& roster) {
    return reasonOf(denial.refusal.code,
                    Explainer(books, site, booking, denial, roster).sentence());
}

std::string briefReason(const Party& refused) {
    constexpr std::array<std::pair<Code, std::string_view>, 13> phrases{{
        {Code::RoomTaken, "is taken"},
        {Code::HotelTaken, "is taken"},
        {Code::TransportTaken, "is taken"},
        {Code::DiningFull, "is full"},
        {Code::OneDiningRoom, "is a second dining room"},
        {Code::TransportFull, "has no seat"},
        {Code::VisitorBusy, "is in another meeting"},
        {Code::VisitorNotRegistered, "is not registered"},
        {Code::VisitorHasHotel, "has a hotel room already"},
        {Code::VisitorInTransit, "is on another journey"},
        {Code::MixedBooking, "needs an event of its own"},
        {Code::NeedsVisitor, "needs one guest"},
        {Code::DateRangeInvalid, "needs an end time"},
    }};
    // A hotel room is refused along with its guest.
    if (refused.isResource() && refused.refused.starts_with("visitor-")) {
        return nameOf(refused) + " has no guest";
    }
    for (const auto& [code, phrase] : phrases) {
        if (core::nameOf(code) == refused.refused) return format("{} {}", nameOf(refused), phrase);
    }
    return nameOf(refused) + " was taken off";
}

Reason reasonOf(core::Code code, std::string sentence) {
    return {std::string(core::nameOf(code)), std::move(sentence), lawOf(code)};
}

Reason reasonOf(const ical::Invalid& invalid) {
    if (invalid.kind() != ical::Invalid::Kind::EndsBeforeStart) return {"invalid", invalid.what()};
    return reasonOf(Code::DateRangeInvalid, invalid.what());
}

std::string answerWords(const Party& party, const std::string& refusal, bool wasBooked) {
    if (refusal.empty()) return nameOf(party) + " is booked.";
    if (!wasBooked || party.refused == nameOf(Code::Withdrawn)) return refusal;
    return refusal + (party.isResource() ? " It is no longer held at the old time."
                                         : " They are no longer booked at the old time.");
}

std::string nameOf(const Party& party) {
    return party.name.empty() ? party.address : ical::shortened(party.name, 80);
}

}  // namespace caviar::mapping
