#pragma once

// Who is at the browser, and whether a form is really theirs.

#include "bridge/web/context.h"

namespace caviar::web {

/// Sets the context's user from the request's cookie.
void recognise(Context& context);

/// Each returns the response with the cookie set or cleared.
Response beginLogin(Context& context, const store::User& user, Response response);
Response endLogin(Context& context, Response response);

/// The token that protects a form. It is derived from the cookie, and differs each time so that
/// compression cannot reveal it.
std::string formToken(const Context& context);
bool hasFormToken(const Context& context);
/// Whether the browser's headers say that the request came from another site.
bool isFromElsewhere(const Context& context);

}  // namespace caviar::web
