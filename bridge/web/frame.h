#pragma once

// What goes around every page: its head and its headers.

#include "bridge/web/context.h"

namespace caviar::web {

struct Document {
    std::string title;
    Html body;
    bool isScreen = false;
    bool scripted = true;
};

/// With the status of the context's first error, if it has one.
Response respond(const Context& context, const Document& document);

/// `navigation` is empty for a page that needs no login.
Response respond(const Context& context, const Page& page, const Html& navigation = {});

/// For a secret address that has expired, was revoked or never existed.
Response deadLink(Context& context);

/// The context's errors, each with its code, and the offers.
Html alertOf(const Context& context);

/// Adds headers that keep the response out of caches, search engines, frames and Referer headers.
Response guarded(Response response);

}  // namespace caviar::web
