#pragma once

// Clients name a user or a resource in several ways, and the site knows each by a mail address.

#include <string>
#include <string_view>

#include "bridge/site/transaction.h"

namespace caviar::service {

/// The mail address that an ORGANIZER or ATTENDEE stands for; empty if it stands for none. It may
/// be given as `mailto:alice`, as the principal's path, URL or resource-id, or by EMAIL. `origin`
/// is how the client reaches the server, if that is known.
std::string addressMeant(const Transaction& tx, const ical::Property& person,
                         std::string_view origin);

/// What the site's resource-ids are made from.
std::string siteIdOf(const Transaction& tx);

/// The event that `author` saves, with a mailto: address for everyone who is named in such a way.
ical::Object withMailAddresses(const Transaction& tx, const ical::Object& event,
                               const store::User& author, std::string_view origin);

}  // namespace caviar::service
