#pragma once

#include "mapping/booking/explain.h"

namespace caviar::mapping {

enum class Judgement : std::uint8_t {
    AllOrNothing,  ///< Saved straight into the calendar of a resource or a visitor.
    EachOnItsOwn,  ///< Invited from a person's calendar.
};

struct Verdict {
    std::optional<Reason> refusal;  ///< Set if the whole change was refused, and nothing was done.
    Claims claims{};                ///< What the booking holds now.
    std::vector<core::Step> steps{};
    /// The participants that this call refused, by address.
    std::map<std::string, Reason> declined{};
};

/// Changes the booking's holds from `held` to what `event` claims; a null event claims nothing.
/// Participants that are refused individually are marked in the roster.
Verdict judge(BookingStore& bookingStore, const core::Meeting& booking, const Claims& held,
              const ical::Object* event, Roster& roster, Judgement judgement);

}  // namespace caviar::mapping
