#pragma once

// Taking a MIME message apart.

#include "bridge/connectors/mail/mime/gmime.h"
#include "caldav/message.h"

namespace caviar::mail {

/// Null if it is no message.
Owned<GMimeMessage> parseMessage(std::string_view bytes);

/// The headers are not decoded. Otherwise a sender's encoded word could pass for an authentication
/// result from the mail server.
caldav::Headers headersOf(GMimeObject* object);

/// The addresses in all headers of those names, in lower case.
std::vector<std::string> addressesIn(const caldav::Headers& headers,
                                     std::initializer_list<std::string_view> names);

bool hasType(GMimeObject* part, const char* type, const char* subtype);
std::string subjectOf(GMimeMessage* message);

/// The parts that are no multiparts, in their order. An enclosed message is one part.
std::vector<GMimeObject*> leavesOf(GMimeObject* part);
/// Decoded, and in UTF-8 as far as its charset is known.
std::string contentOf(GMimeObject* part);

}  // namespace caviar::mail
