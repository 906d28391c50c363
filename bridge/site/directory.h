#pragma once

// Who is who: users, resources and visitors, and the calendars that each has.

#include "bridge/site/transaction.h"

namespace caviar::service {

mapping::Party partyOf(const store::User& user);

Error noSuchUser(const std::string& name);

/// Whoever has the address, which is in lower case.
mapping::Party recognise(const Transaction& tx, const std::string& address);

/// The resource that had the address before the configuration changed, if nobody has it now.
const config::Resource* formerHolderOf(const Transaction& tx, const std::string& address);
/// As `recognise`, but that resource stands for its former address.
mapping::Party recogniseEvenFormer(const Transaction& tx, const std::string& address);
/// Whether a resource has ever had the address, even one that is gone.
bool wasResource(const Transaction& tx, const std::string& address);
void rememberAddress(Transaction& tx, const config::Resource& resource);

/// By a user's name, a resource's id, or anyone's address. Every outside address is a visitor, and
/// one that has a visitor's calendar goes on naming that, whoever has the address now.
std::optional<mapping::Party> partyNamed(const Transaction& tx, std::string_view name);

/// The address of a calendar's owner, also of a user who was removed.
std::string addressOfOwner(const Transaction& tx, const store::Calendar& calendar);

constexpr std::string_view unusedEpoch = "unused";

/// A visitor's calendar is made when something is first saved in it. Until then it is returned
/// without an id, and in the epoch `unusedEpoch`.
std::optional<store::Calendar> findCalendar(const Transaction& tx, const mapping::Party& owner,
                                            std::string_view name);
store::Calendar ensureCalendar(Transaction& tx, const mapping::Party& owner, std::string_view name);

/// Frees the name of a resource that has gone, and had no bookings, for another owner.
void dropLeftovers(Transaction& tx, const std::string& name);

}  // namespace caviar::service
