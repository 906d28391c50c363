#pragma once

#include "bridge/site/agenda/agenda.h"
#include "bridge/web/context.h"

namespace caviar::web {

/// Books or moves something to a resource at a time.
using Attempt =
    std::function<std::optional<Error>(Transaction&, const config::Resource&, core::Interval)>;

/// Does what the form asks. If that is refused, the context gets the reason, and a button that
/// resubmits the form for each alternative that was tried and would work. A `booking` that does not
/// exist yet has only its UID and its owner.
FormResult tryOrOffer(Context& context, const config::Resource& resource, core::Interval time,
                      const store::Record& booking, const Attempt& attempt);

}  // namespace caviar::web
