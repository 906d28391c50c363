#pragma once

// Handles a change of a user's address in the company's directory. Stored events are rewritten at
// once. Clients and mail programs keep using the former address, so it is also replaced in input.

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Moves the user's bookings, invitations and beds to the new address, and sends no messages. This
/// reads every object. Refuses an address that belongs to a resource or another user.
[[nodiscard]] std::optional<Error> changeAddress(Transaction& tx, const std::string& name,
                                                 const std::string& address);

std::vector<std::string> formerAddressesOf(const Transaction& tx, const std::string& name);
/// Use this when a former address has been given to somebody else.
void forgetFormerAddress(Transaction& tx, const std::string& name, const std::string& address);

/// Maps a user's former address to their present one, unless someone else now has it. Any other
/// address is returned unchanged.
std::string presentAddress(const Transaction& tx, const std::string& address);

/// Replaces former addresses in ORGANIZER, ATTENDEE and SENT-BY. Returns whether there was one.
bool usePresentAddresses(const Transaction& tx, ical::Component& calendar);

/// Replaces former addresses in an object that is being saved in that calendar. An invitation from
/// outside is left alone, since its organizer expects an answer from the address that they invited.
ical::Object withPresentAddresses(const Transaction& tx, const store::Calendar& calendar,
                                  ical::Object object);

}  // namespace caviar::service
