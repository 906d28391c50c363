#pragma once

// Looks up users, resources and visitors, and their calendars.

#include "bridge/site/transaction.h"

namespace caviar::service {

mapping::Party partyOf(const store::User& user);

Error noSuchUser(const std::string& name);

/// Returns the user, resource or visitor with the address, which must be in lower case.
mapping::Party recognise(const Transaction& tx, const std::string& address);

/// The resource that had the address before the configuration changed, if nobody has it now.
const config::Resource* formerHolderOf(const Transaction& tx, const std::string& address);
/// Like `recognise`, but a resource is also found by its former address.
mapping::Party recogniseEvenFormer(const Transaction& tx, const std::string& address);
/// Whether a resource has ever had the address, including one that has been removed.
bool wasResource(const Transaction& tx, const std::string& address);
void rememberAddress(Transaction& tx, const config::Resource& resource);
bool isAddressRemembered(const Transaction& tx, const config::Resource& resource);

/// Finds a party by a user's name, a resource's id, or any address. Every outside address is a
/// visitor. An address that has a visitor's calendar still means that visitor, whoever has it now.
std::optional<mapping::Party> partyNamed(const Transaction& tx, std::string_view name);

/// The address of a calendar's owner, also of a user who was removed.
std::string addressOfOwner(const Transaction& tx, const store::Calendar& calendar);

constexpr std::string_view unusedEpoch = "unused";

/// A visitor's calendar is created when something is first saved in it. Until then, this returns it
/// without an id and with the epoch `unusedEpoch`.
std::optional<store::Calendar> findCalendar(const Transaction& tx, const mapping::Party& owner,
                                            std::string_view name);
store::Calendar ensureCalendar(Transaction& tx, const mapping::Party& owner, std::string_view name);

/// Deletes the links and calendars of a removed resource that had no bookings, so that another
/// owner can use its name.
void dropLeftovers(Transaction& tx, const std::string& name);

}  // namespace caviar::service
