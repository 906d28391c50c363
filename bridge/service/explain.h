#pragma once

#include "bridge/service/work.h"

namespace caviar::service {

/// A refusal in words: which rule, what stands in the way, when, and what would work. It discloses
/// nothing private. `site` is in the state in which the claim was refused.
Error explain(const Work& work, const core::Site& site, const core::Meeting& booking,
              const mapping::Denial& denial, const mapping::Roster& roster);

/// A few words for the front of a title, such as "Oak Room is taken".
std::string briefReason(const mapping::Party& refused);

Error refusal(core::Code code, std::string sentence);

/// The party's name, or else its address.
std::string nameOf(const mapping::Party& party);

/// For the administrator: a booking's title, owner, UID and first time.
std::string describeBooking(const Work& work, const store::Record& record);

}  // namespace caviar::service
