#pragma once

#include <variant>

#include "bridge/site/agenda/engagements.h"
#include "bridge/store/people/presences.h"

namespace caviar::service {

/// Checks in a visitor who is expected today, and mails their host. A visitor who is already on
/// site keeps their existing check-in.
std::variant<store::Presence, Error> checkIn(Transaction& tx, const std::string& actor,
                                             const std::string& address);
void checkOut(Transaction& tx, const std::string& actor, std::int64_t presence);

/// Registers someone who was not expected, and checks them in. They need have no address.
std::variant<store::Presence, Error> walkIn(Transaction& tx, const store::User& clerk,
                                            mapping::Party visitor, const mapping::Party& host);

/// Whether the address was made up for someone who gave none.
bool isMadeUp(std::string_view address);

}  // namespace caviar::service
