#pragma once

#include "bridge/site/agenda.h"
#include "bridge/web/context.h"

namespace caviar::web {

/// Books or moves something to a resource at a time.
using Attempt =
    std::function<std::optional<Error>(Transaction&, const config::Resource&, core::Interval)>;

/// Does what the form asks. If that is refused, the context gets the reason, and for each
/// alternative that has been tried and would work, a button that sends the form again.
/// A `booking` that is yet to be made has just its UID and its owner.
Outcome tryOrOffer(Context& context, const config::Resource& resource, core::Interval time,
                   const store::Record& booking, const Attempt& attempt);

}  // namespace caviar::web
