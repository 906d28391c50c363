#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace caviar::caldav {

/// The decoded segments of a path or an absolute URL. It is split first and each segment is decoded
/// once, so %2F stays inside its segment. Empty if a segment is ".", "..", over-long or not text.
std::optional<std::vector<std::string>> segmentsOf(std::string_view target);

std::string encodeSegment(std::string_view segment);
void appendSegment(std::string_view segment, std::string& path);

constexpr std::string_view rootPath = "/dav/";
constexpr std::string_view principalsPath = "/dav/principals/";
constexpr std::string_view homesPath = "/dav/calendars/";
constexpr std::string_view addressBooksPath = "/dav/addressbooks/";
constexpr std::string_view directoryPath = "/dav/addressbooks/directory/";

constexpr std::string_view defaultCalendarName = "calendar";
constexpr std::string_view inboxName = "inbox";
constexpr std::string_view outboxName = "outbox";

std::string principalPath(std::string_view name);
std::string homePath(std::string_view owner);
std::string calendarPath(std::string_view owner, std::string_view name);

}  // namespace caviar::caldav
