#pragma once

// For each page, the function that shows it and the one that carries out its forms.

#include "bridge/web/context.h"

namespace caviar::web {

Reply loginPage(Context& context);
Outcome logIn(Context& context);
Outcome logOut(Context& context);
Reply setupPage(Context& context);
Reply passwordPage(Context& context);
Outcome changePassword(Context& context);
Reply appPasswordsPage(Context& context);
Outcome actOnAppPasswords(Context& context);
Html accountTabs(const Context& context, std::string_view current);

Reply timelinePage(Context& context);
Reply roomPage(Context& context);
Reply findPage(Context& context);
Reply bookPage(Context& context);
Outcome book(Context& context);
Reply bookingPage(Context& context);
Outcome changeBooking(Context& context);
Reply minePage(Context& context);

Reply approvalsPage(Context& context);
Outcome actOnApprovals(Context& context);

Reply planPage(Context& context);
Outcome planVisit(Context& context);
Reply plannedPage(Context& context);
Outcome cancelPlanned(Context& context);

Reply deskPage(Context& context);
Outcome actAtDesk(Context& context);
Reply badgePage(Context& context);
Reply rollCallPage(Context& context);
Reply reportsPage(Context& context);

Reply noticesPage(Context& context);
Outcome actOnNotices(Context& context);
Reply draftPage(Context& context);
Outcome editNotice(Context& context);

Reply usersPage(Context& context);
Outcome actOnUsers(Context& context);
Reply linksPage(Context& context);
Outcome actOnLinks(Context& context);
Reply journalPage(Context& context);
Reply mailLogPage(Context& context);

/// The hash of the new password in the field `fresh`. Calls `complain` if it is too short.
std::string freshPasswordHash(Context& context);

}  // namespace caviar::web
