#pragma once

#include "bridge/connectors/mail/intake/incoming.h"
#include "bridge/connectors/mail/mime/mime.h"

namespace caviar::mail {

/// Reads a delivery report of RFC 3464, or a plain-text one as Exim and qmail write them. Empty if
/// the message is neither. `mail` is what has already been read from the message.
std::optional<service::Bounce> bounceIn(GMimeObject* body, const caldav::Headers& headers,
                                        const service::Incoming& mail);

}  // namespace caviar::mail
