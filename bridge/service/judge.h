#pragma once

#include "bridge/service/work.h"

namespace caviar::service {

enum class Judgement : std::uint8_t {
    AllOrNothing,  ///< Saved straight into the calendar of a resource or a visitor.
    EachOnItsOwn,  ///< Invited from a person's calendar.
};

struct Verdict {
    std::optional<Error> refusal;  ///< Of the whole change. Then nothing was done.
    mapping::Claims claims;        ///< What the booking holds now.
    std::vector<core::Step> steps;
    std::map<std::string, Error> declined;  ///< By address, those whom this judgement refused.
};

/// Takes the booking from what it holds to what `event` claims; a null event claims nothing. Those
/// who are refused on their own are marked in the roster.
Verdict judge(Work& work, store::ObjectId booking, const mapping::Claims& held,
              const ical::Object* event, mapping::Roster& roster, Judgement judgement);

void writeJournal(Work& work, const std::string& actor, const std::string& uid,
                  const std::vector<core::Step>& steps);

}  // namespace caviar::service
