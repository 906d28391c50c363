#pragma once

#include "core/site.h"
#include "mapping/model/claims.h"

namespace caviar::mapping {

/// Takes a booking from the claims that it holds to those that it wants, by the sixteen operations
/// in their lawful order. What is in both is left alone, so it never clashes with itself.
///
/// It goes on after a refusal, to report all of them, and they come in the roster's order within
/// each kind of claim. If there are any the site is in between, and the caller must undo it.
std::vector<Denial> reconcile(core::Site& site, const core::Meeting& booking, const Claims& held,
                              const Claims& wanted, const Roster& roster, const SiteZone& zone);

/// Whether the two hold the same at all times.
bool sameClaims(const Claims& a, const Claims& b);

}  // namespace caviar::mapping
