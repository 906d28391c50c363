#pragma once

// A user's address changes in the company's directory. Stored events are rewritten at once. Clients
// and mail programs go on using the former address, which is replaced as it comes in.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Their bookings, invitations and beds go with them, and nobody is sent anything. It reads every
/// object. Refuses an address that is a resource's or another user's.
[[nodiscard]] std::optional<Error> changeAddress(Transaction& tx, const std::string& name,
                                                 const std::string& address);

std::vector<std::string> formerAddressesOf(const Transaction& tx, const std::string& name);
/// For one that has been given to somebody else.
void forgetFormerAddress(Transaction& tx, const std::string& name, const std::string& address);

/// The same address, unless it is a user's former one and nobody else's now.
std::string presentAddress(const Transaction& tx, const std::string& address);

/// Replaces former addresses in ORGANIZER, ATTENDEE and SENT-BY. Returns whether there was one.
bool usePresentAddresses(const Transaction& tx, ical::Component& calendar);

/// The same for what is saved in that calendar. An invitation from outside is left alone, since its
/// organizer expects an answer from the address that they invited.
ical::Object withPresentAddresses(const Transaction& tx, const store::Calendar& calendar,
                                  ical::Object object);

}  // namespace caviar::service
