#include "mapping/booking/explain.h"

#include <fmt/core.h>

#include "mapping/booking/alternatives.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::mapping {
namespace {

using core::Code;
using fmt::format;

constexpr std::size_t datesListed = mostDatesNamed - 1;

class Explainer {
public:
    Explainer(const BookingStore& bookingStore, const core::Site& site,
              const core::Meeting& booking, const Denial& denial, const Roster& roster)
        : bookingStore_(bookingStore),
          venue_(bookingStore.venue()),
          say_(venue_.words()),
          site_(site),
          booking_(booking),
          denial_(denial),
          refusal_(denial.refusal),
          roster_(roster) {}

    std::string sentence() const { return joined(sentences(), " "); }

    /// A rule's refusal is in instants, not dates, so only rooms and vehicles get an alternative.
    std::string afterRule(const std::string& words, bool listsDates) const {
        const Role role = venue_.withId(denial_.claim.resource)->role;
        return joined({words, listsDates && denial_.isOfSeries() ? otherDates(true) : "",
                       role == Role::Conference || role == Role::Transport ? instead() : ""},
                      " ");
    }

private:
    using Sentences = std::vector<std::string>;

    Sentences sentences() const {
        switch (refusal_.code) {
            case Code::RoomTaken: return roomTaken();
            case Code::DiningFull: return diningFull();
            case Code::OneDiningRoom:
                return {say_("refusal.one_dining_room", resourceName(refusal_.obstacle),
                             firstDate(), resource())};
            case Code::VisitorBusy:
                return {say_("refusal.visitor_busy", visitor(), heldTime()), otherDates(true),
                        say_("refusal.dial_in", denial_.claim.visitor)};
            case Code::VisitorNotRegistered: return {notRegistered()};
            case Code::VisitorHasBookings:
                return {say_("refusal.visitor_has_bookings", visitor(), dates(false))};
            case Code::HotelTaken:
                return {say_("refusal.hotel_taken", resource(), firstDate()), otherDates(false),
                        instead()};
            case Code::VisitorHasHotel:
                return {say_("refusal.visitor_has_hotel", visitor(), firstDate()),
                        otherDates(false), say_("refusal.change_stay")};
            case Code::TransportTaken: return {transportTaken(), otherDates(true), instead()};
            case Code::TransportFull:
                return {say_("refusal.transport_full", resource(),
                             say_.count("count.seats", venue_.seatsOf(denial_.claim.resource)),
                             visitor()),
                        instead()};
            case Code::VisitorInTransit:
                return {say_("refusal.visitor_in_transit", visitor(), heldTime()), otherDates(true),
                        say_("refusal.another_time")};
            case Code::DateRangeInvalid: return {say_("refusal.no_length")};
            case Code::MixedBooking: return {say_("refusal.mixed_booking", resource())};
            case Code::NeedsVisitor:
                return {denial_.claim.visitor.empty() ? say_("refusal.needs_visitor", resource())
                                                      : say_("refusal.needs_bed", visitor())};
            default: return {say_("refusal.inconsistent")};
        }
    }

    const ical::Zone& zone() const { return *venue_.zone(); }

    std::string resourceName(const std::string& id) const {
        const Resource* found = venue_.withId(id);
        return found != nullptr ? found->name : say_("refusal.another");
    }
    std::string resource() const { return resourceName(denial_.claim.resource); }
    std::string visitor() const {
        const Party* party = roster_.find(denial_.claim.visitor);
        return party != nullptr ? nameOf(*party) : denial_.claim.visitor;
    }

    std::string heldTime() const { return spanWords(refusal_.held, zone(), say_); }
    std::string firstDate() const { return dateWords(refusal_.when.front().begin, say_); }

    /// Of a series without an end, the later dates are not counted, so the first year will do if
    /// it has more than are named.
    core::Intervals refusedDates() const {
        const auto datesOf = [&](const core::Intervals& times) {
            return core::datesOf(core::Times(times), venue_.clock()).listed();
        };
        if (!denial_.wanted.endless().empty() && !refusal_.when.empty()) {
            const core::Tick first = refusal_.when.front().begin;
            core::Intervals early =
                datesOf(refusal_.when.meeting({first, first + 366 * core::oneDay}));
            if (std::ssize(early) > mostDatesNamed) return early;
        }
        return datesOf(refusal_.when);
    }

    /// Lists the refused dates, leaving out the first `skip`.
    std::string dates(bool instants, std::size_t skip = 0) const {
        const core::Intervals days = instants ? refusedDates() : refusal_.when;
        std::vector<std::string> words;
        core::Tick count = 0;
        for (const core::Interval span : days) {
            for (core::Tick day = span.begin; day < span.end && words.size() < datesListed + skip;
                 day += core::oneDay) {
                words.push_back(dateWords(day, say_));
            }
            count += (span.end - span.begin) / core::oneDay;
        }
        const core::Tick more = count - std::ssize(words);
        if (more > 0) {
            words.push_back(denial_.wanted.endless().empty() ? say_.count("count.more_dates", more)
                                                             : say_("refusal.later_dates"));
        }
        words.erase(words.begin(),
                    words.begin() + static_cast<std::ptrdiff_t>(std::min(skip, words.size())));
        return listWords(words, say_);
    }

    std::string otherDates(bool instants) const {
        const std::string others = instants && refusal_.when.size() == 1 ? "" : dates(instants, 1);
        return others.empty() ? "" : say_("refusal.also_clashes", others);
    }

    /// "Birch Room is free then" and `ending`; empty if there is no such resource.
    std::string instead(char ending = '.') const {
        if (!bookingStore_.offersAlternatives()) return "";
        const std::optional<const Resource*> known = bookingStore_.foundElsewhere(site_, denial_);
        const Resource* other =
            known ? *known : freeInstead(bookingStore_, site_, booking_, denial_, roster_);
        if (other == nullptr) return "";
        return say_(other->role == Role::Dining ? "refusal.has_seats" : "refusal.is_free",
                    other->name,
                    say_[denial_.isOfSeries() ? "refusal.on_all_dates" : "refusal.then"]) +
               ending;
    }

    core::Meeting obstacle() const { return core::Meeting(refusal_.obstacle); }

    std::string heldTimeAndOwner() const {
        const std::string owner = bookingStore_.ownerOf(obstacle());
        return owner.empty() ? heldTime() : say_("refusal.by", heldTime(), owner);
    }

    Sentences roomTaken() const {
        const core::Interval asked = denial_.wanted.meeting(refusal_.when.front()).front();
        const Resource* room = venue_.withId(denial_.claim.resource);
        const auto next = room != nullptr && bookingStore_.offersAlternatives()
                              ? nextFree(bookingStore_, site_, booking_, *room, asked)
                              : std::nullopt;
        const bool shared = refusal_.subject != denial_.claim.resource;
        const bool buffered = room != nullptr && denial_.wanted.over({refusal_.held}).empty();
        return {shared ? say_("refusal.shares_space", resource(), resourceName(refusal_.subject),
                              heldTimeAndOwner())
                       : say_("refusal.room_taken", resource(), heldTimeAndOwner()),
                buffered ? say_("refusal.buffer", lengthWords(gapTo(*room), say_)) : "",
                otherDates(true), instead(next ? ';' : '.'),
                next ? say_("refusal.next_free", resource(),
                            instantWords(*next, asked.begin, zone(), say_))
                     : ""};
    }

    core::Tick gapTo(const Resource& room) const {
        for (const core::Neighbour& each : room.neighbours) {
            if (each.room.text() == refusal_.subject) return each.gap;
        }
        return 0;
    }

    Sentences diningFull() const {
        if (denial_.claim.seats < 1) return {say_("refusal.seats_unreadable", resource())};
        const int left = refusal_.when.empty() ? 0
                                               : seatsLeft(venue_, site_, booking_,
                                                           core::DiningRoom(denial_.claim.resource),
                                                           refusal_.when.front().begin);
        return {say_("refusal.dining_full", resource(), say_.count("count.seats", left),
                     firstDate(), std::to_string(denial_.claim.seats)),
                otherDates(false), instead()};
    }

    std::string notRegistered() const {
        const Resource* reception = venue_.reception();
        const std::string desk = reception != nullptr
                                     ? format("{} ({})", reception->name, reception->email)
                                     : say_("refusal.reception");
        const bool meeting = denial_.claim.kind == Claim::Kind::Attendance;
        return say_(meeting ? "refusal.not_registered_for_meeting" : "refusal.not_registered",
                    visitor(), dates(false), desk, denial_.claim.visitor);
    }

    std::string transportTaken() const {
        const std::optional<std::string> title = bookingStore_.titleOf(obstacle());
        return title ? say_("refusal.on_the_trip", resource(), ical::inQuotes(*title),
                            heldTimeAndOwner())
                     : say_("refusal.on_another_trip", resource(), heldTime());
    }

    const BookingStore& bookingStore_;
    const Venue& venue_;
    const Words& say_;
    const core::Site& site_;
    const core::Meeting& booking_;
    const Denial& denial_;
    const core::Refusal& refusal_;
    const Roster& roster_;
};

}  // namespace

Reason explain(const BookingStore& bookingStore, const core::Site& site,
               const core::Meeting& booking, const Denial& denial, const Roster& roster) {
    return reasonOf(denial.refusal.code,
                    Explainer(bookingStore, site, booking, denial, roster).sentence());
}

std::string explainRule(const BookingStore& bookingStore, const core::Site& site,
                        const core::Meeting& booking, const Denial& denial, const Roster& roster,
                        const std::string& sentence, bool listsDates) {
    return Explainer(bookingStore, site, booking, denial, roster).afterRule(sentence, listsDates);
}

std::string briefReason(const Party& refused, const Words& say) {
    if (!refused.isResource() && refused.refused == nameOf(Code::NeedsVisitor)) {
        return say("brief.no-bed", nameOf(refused));
    }
    // A hotel room is refused along with its guest.
    const bool guestless = refused.isResource() && refused.refused.starts_with("visitor-");
    const std::string key = "brief." + (guestless ? "no-guest" : refused.refused);
    return say(say.has(key) ? key : "brief.withdrawn", nameOf(refused));
}

Reason reasonOf(core::Code code, std::string sentence) {
    return {std::string(core::nameOf(code)), std::move(sentence), lawOf(code)};
}

Reason reasonOf(const ical::Invalid& invalid) {
    if (invalid.kind() != ical::Invalid::Kind::EndsBeforeStart) return {"invalid", invalid.what()};
    return reasonOf(Code::DateRangeInvalid, invalid.what());
}

std::string answerWords(const Party& party, const std::string& refusal, bool wasBooked,
                        const Words& say) {
    if (refusal.empty()) {
        return joined(
            {say(party.pending ? "answer.pending" : "answer.booked", nameOf(party)), party.remark},
            " ");
    }
    const bool lost = wasBooked && party.refused != nameOf(Code::Withdrawn);
    return joined(
        {refusal,
         lost ? say(party.isResource() ? "answer.resource_lost" : "answer.visitor_lost") : "",
         party.remark},
        " ");
}

std::string nameOf(const Party& party) {
    return party.name.empty() ? party.address : ical::shortened(party.name, 80);
}

}  // namespace caviar::mapping
