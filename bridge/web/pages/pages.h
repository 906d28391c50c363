#pragma once

// For each page, the function that shows it and the one that carries out its forms.

#include "bridge/web/context.h"

namespace caviar::web {

Reply loginPage(Context& context);
FormResult logIn(Context& context);
FormResult logOut(Context& context);
Reply setupPage(Context& context);
Reply passwordPage(Context& context);
FormResult changePassword(Context& context);
Reply appPasswordsPage(Context& context);
FormResult actOnAppPasswords(Context& context);
Html accountTabs(const Context& context, std::string_view current);

Reply timelinePage(Context& context);
Reply roomPage(Context& context);
Reply findPage(Context& context);
Reply bookPage(Context& context);
FormResult book(Context& context);
Reply bookingPage(Context& context);
FormResult changeBooking(Context& context);
Reply minePage(Context& context);

Reply approvalsPage(Context& context);
FormResult actOnApprovals(Context& context);

Reply planPage(Context& context);
FormResult planVisit(Context& context);
Reply plannedPage(Context& context);
FormResult cancelPlanned(Context& context);

Reply deskPage(Context& context);
FormResult actAtDesk(Context& context);
Reply badgePage(Context& context);
Reply rollCallPage(Context& context);
Reply reportsPage(Context& context);

Reply noticesPage(Context& context);
FormResult actOnNotices(Context& context);
Reply draftPage(Context& context);
FormResult editNotice(Context& context);

Reply usersPage(Context& context);
FormResult actOnUsers(Context& context);
Reply linksPage(Context& context);
FormResult actOnLinks(Context& context);
Reply journalPage(Context& context);
Reply mailLogPage(Context& context);

/// The hash of the new password in the field `fresh`. Calls `complain` if it is too short.
std::string freshPasswordHash(Context& context);

}  // namespace caviar::web
