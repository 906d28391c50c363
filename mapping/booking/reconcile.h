#pragma once

#include "core/site.h"
#include "mapping/model/claims.h"

namespace caviar::mapping {

/// Changes a booking's holds from `held` to `wanted`, using the model's sixteen operations in an
/// order that the laws allow. Claims in both are left alone, so a booking never clashes with
/// itself.
///
/// It continues after a refusal, and returns all refusals, in the roster's order within each kind
/// of claim. If there are any, the site is partly changed and the caller must undo that.
std::vector<Denial> reconcile(core::Site& site, const core::Meeting& booking, const Claims& held,
                              const Claims& wanted, const Roster& roster, const SiteZone& zone);

/// Whether both have the same claims at the same times.
bool sameClaims(const Claims& a, const Claims& b);

}  // namespace caviar::mapping
