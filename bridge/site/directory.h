#pragma once

// Who is who: users, resources and visitors, and the calendars that each has.

#include "bridge/site/transaction.h"

namespace caviar::service {

mapping::Party partyOf(const store::User& user);

Error noSuchUser(const std::string& name);

/// Whoever has the address, which is in lower case.
mapping::Party recognise(const Work& work, const std::string& address);

/// The resource that had the address before the configuration changed, if nobody has it now.
const config::Resource* formerHolderOf(const Work& work, const std::string& address);
/// As `recognise`, but that resource stands for its former address.
mapping::Party recogniseEvenFormer(const Work& work, const std::string& address);
/// Whether a resource has ever had the address, even one that is gone.
bool wasResource(const Work& work, const std::string& address);
void rememberAddress(Work& work, const config::Resource& resource);

/// By a user's name, a resource's id, or anyone's address. Every outside address is a visitor, and
/// one that has a visitor's calendar goes on naming that, whoever has the address now.
std::optional<mapping::Party> partyNamed(const Work& work, std::string_view name);

/// The address of a calendar's owner, also of a user who was removed.
std::string addressOfOwner(const Work& work, const store::Calendar& calendar);

constexpr std::string_view unusedEpoch = "unused";

/// A visitor's calendar is made when something is first saved in it. Until then it is returned
/// without an id, and in the epoch `unusedEpoch`.
std::optional<store::Calendar> findCalendar(const Work& work, const mapping::Party& owner,
                                            std::string_view name);
store::Calendar ensureCalendar(Work& work, const mapping::Party& owner, std::string_view name);

/// Frees the name of a resource that has gone, and had no bookings, for another owner.
void dropLeftovers(Work& work, const std::string& name);

}  // namespace caviar::service
