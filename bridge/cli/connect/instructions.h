#pragma once

// What an administrator has to do in Microsoft 365 or Google Workspace, with this site's values.

#include "bridge/connectors/workspace/fault.h"
#include "config/settings.h"

namespace caviar::cli {

enum class Provider : std::uint8_t { Microsoft365, Google };

/// `room` must be connected to one of the two.
Provider providerOf(const config::Resource& room);
/// Such as "Microsoft 365".
std::string nameOf(Provider provider);
bool isOnlyMirrored(const config::Settings& settings, Provider provider);

/// Numbered steps. What the configuration does not say yet is a word in capitals.
std::string setUpSteps(const config::Settings& settings, Provider provider);

/// How to make the service file the room's requests unanswered and whole.
std::string howToStopItsAnswers(const config::Resource& room);
/// How to let the service answer for the room again.
std::string howToGiveAnswersBack(const config::Resource& room);

std::string remedyFor(const workspace::Fault& fault, const config::Resource& room);
std::string remedyForListing(const workspace::Fault& fault, Provider provider);

}  // namespace caviar::cli
