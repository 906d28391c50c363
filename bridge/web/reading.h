#pragma once

// Reads fields as dates, times, numbers and people. Each calls `complain` if the field is invalid.

#include "bridge/web/context.h"

namespace caviar::web {

/// Without `otherwise`, the field is required.
core::Tick dateIn(const Context& context, std::string_view name,
                  std::optional<core::Tick> otherwise = {});
/// As seconds since midnight.
core::Tick clockIn(const Context& context, std::string_view name);
std::int64_t numberIn(const Context& context, std::string_view name, std::int64_t otherwise,
                      std::int64_t most = INT64_MAX);
/// `label` is the field's key in the catalogue.
std::string textIn(const Context& context, std::string_view name, std::string_view label);
std::string mailAddress(const Context& context, std::string_view text);
const config::Resource& resourceIn(const Context& context, std::string_view name);

/// From the fields date, from, to and perhaps until, each with that suffix.
core::Interval timeIn(const Context& context, const std::string& suffix = "");
/// The inverse of timeIn.
Fields fieldsOf(const Context& context, core::Interval time);
/// An hour that begins soon.
core::Interval comingHour(const Context& context);

/// A UID that is the same if a form is sent twice, so that it takes effect once. It differs if the
/// form was changed in between, as after the browser's Back. The form must have a random field.
std::string uidOfForm(const Context& context);

/// Whether one of the texts has what is searched for, whatever its case.
bool matches(std::string_view query, std::initializer_list<std::string_view> texts);

}  // namespace caviar::web
