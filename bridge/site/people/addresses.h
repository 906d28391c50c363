#pragma once

// Clients name a user or a resource in several ways, and the site knows each by a mail address.

#include <string>
#include <string_view>

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Resolves an ORGANIZER or ATTENDEE to a mail address, or returns an empty string. The line may
/// give `mailto:alice`, the principal's path, URL or resource-id, or an EMAIL parameter. `origin`
/// is the URL by which the client reaches the server, if known.
std::string addressMeant(const Transaction& tx, const ical::Property& person,
                         std::string_view origin);

/// The identifier from which the site's resource-ids are derived.
std::string siteIdOf(const Transaction& tx);

/// Returns the event that `author` saves, with those other forms replaced by mailto: addresses.
ical::Object withMailAddresses(const Transaction& tx, const ical::Object& event,
                               const store::User& author, std::string_view origin);

}  // namespace caviar::service
