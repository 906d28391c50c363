#pragma once

#include "mapping/booking/explain.h"

namespace caviar::mapping {

enum class Judgement : std::uint8_t {
    AllOrNothing,  ///< Saved straight into the calendar of a resource or a visitor.
    EachOnItsOwn,  ///< Invited from a person's calendar.
};

struct Verdict {
    std::optional<Reason> refusal;  ///< Of the whole change. Then nothing was done.
    Claims claims{};                ///< What the booking holds now.
    std::vector<core::Step> steps{};
    std::map<std::string, Reason> declined{};  ///< By address, those whom this judgement refused.
};

/// Takes the booking from what it holds to what `event` claims; a null event claims nothing. Those
/// who are refused on their own are marked in the roster.
Verdict judge(BookingStore& bookingStore, const core::Meeting& booking, const Claims& held,
              const ical::Object* event, Roster& roster, Judgement judgement);

}  // namespace caviar::mapping
