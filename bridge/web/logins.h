#pragma once

// Who is at the browser, and whether a form is really theirs.

#include "bridge/web/context.h"

namespace caviar::web {

/// Sets the context's user from the request's cookie.
void recognise(Context& context);

/// Each returns the response with the cookie set or cleared.
Response beginLogin(Context& context, const store::User& user, Response response);
Response endLogin(Context& context, Response response);

/// Made from the cookie, and different each time, so that compression gives nothing away.
std::string formToken(const Context& context);
bool hasFormToken(const Context& context);
/// By what the browser says of where the request began.
bool isFromElsewhere(const Context& context);

}  // namespace caviar::web
