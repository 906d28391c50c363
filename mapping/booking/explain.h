#pragma once

#include "mapping/booking/booking_store.h"
#include "mapping/ical/error.h"

namespace caviar::mapping {

/// A refusal names its first date and twelve others, and then says that there are more.
constexpr core::Tick mostDatesNamed = 13;

/// A refusal in words.
struct Reason {
    std::string code;  ///< Such as "room-taken".
    std::string sentence;
    int law = 0;
};

Reason reasonOf(core::Code code, std::string sentence);
Reason reasonOf(const ical::Invalid& invalid);

/// Explains a refusal: which rule applies, what conflicts and when, and what would work instead. It
/// discloses nothing private. `site` must be in the state in which the claim was refused.
Reason explain(const BookingStore& bookingStore, const core::Site& site,
               const core::Meeting& booking, const Denial& denial, const Roster& roster);

/// The sentence of a site's rule, followed by what would work instead. With `listsDates`, the other
/// dates of a series that the rule refuses come between them. The denial's code is not used.
std::string explainRule(const BookingStore& bookingStore, const core::Site& site,
                        const core::Meeting& booking, const Denial& denial, const Roster& roster,
                        const std::string& sentence, bool listsDates);

/// What a participant says to the organizer; `refusal` is empty if they are booked.
std::string answerWords(const Party& party, const std::string& refusal, bool wasBooked,
                        const Words& say);

/// A few words for the front of a title, such as "Oak Room is taken".
std::string briefReason(const Party& refused, const Words& say);

/// The party's name, or else its address.
std::string nameOf(const Party& party);

}  // namespace caviar::mapping
