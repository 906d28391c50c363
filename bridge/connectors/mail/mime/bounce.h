#pragma once

#include "bridge/connectors/mail/intake/incoming.h"
#include "bridge/connectors/mail/mime/mime.h"

namespace caviar::mail {

/// Reads a delivery report of RFC 3464, or one in plain words as Exim and qmail write them. Empty
/// if the message is neither. `mail` is the rest of it, already read.
std::optional<service::Bounce> bounceIn(GMimeObject* body, const caldav::Headers& headers,
                                        const service::Incoming& mail);

}  // namespace caviar::mail
