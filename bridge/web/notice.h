#pragma once

#include "bridge/features/displays/notices.h"
#include "bridge/web/context.h"

namespace caviar::web {

/// Its text is paragraphs, and lists of lines that begin with "- ". A {name} is a live value.
Html noticeOf(const Context& context, const core::Contents& contents, const core::Notices& notices);

/// With its unit and its age, and marked if it is stale or was set by hand.
Html valueOf(const Context& context, const config::Value& value, const core::Notices& notices);

}  // namespace caviar::web
