#pragma once

#include "bridge/service/work.h"
#include "mapping/imip/message.h"

namespace caviar::service {

/// Writes the REPLY of the attendee `sender` into the event, and frees or books them by it. If a
/// law is against that, nothing changes and the organizer is told. Returns a few words for the log.
/// Throws ical::Invalid.
std::string takeAnswer(Work& work, const mapping::Message& reply, const std::string& sender,
                       bool mayAnswer);

}  // namespace caviar::service
