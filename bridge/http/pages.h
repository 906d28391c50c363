#pragma once

// What is served beside CalDAV. `file` is the last segment of the path.

#include "bridge/http/handler.h"
#include "bridge/web/screens/screen_stamps.h"
#include "caldav/budget.h"

namespace caviar::http {

caldav::Response notFound();

caldav::Response health(service::Session& session);

/// A call for something that needs no login.
struct OpenCall {
    const Call& call;
    web::ScreenStamps& screens;
    service::Session& session;
    const std::string& file;
    caldav::Budget& budget;
};

Answer assetPage(const OpenCall& open);
Answer feedPage(const OpenCall& open);
Answer visitPage(const OpenCall& open);
Answer checkInPage(const OpenCall& open);
Answer displayPage(const OpenCall& open);

/// For someone who has logged in.
caldav::Response freeBusy(service::Session& session, std::string_view file);
/// For anyone, if the site allows that for this name.
std::optional<caldav::Response> publicFreeBusy(service::Session& session, std::string_view file);

}  // namespace caviar::http
