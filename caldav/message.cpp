#include "caldav/message.h"

#include <Poco/DateTimeFormat.h>
#include <Poco/DateTimeFormatter.h>
#include <Poco/Timestamp.h>

#include "mapping/ical/text.h"

namespace caviar::caldav {

std::optional<std::string> headerIn(const Headers& headers, std::string_view name) {
    std::optional<std::string> found;
    for (const auto& [key, value] : headers) {
        if (ical::sameLetters(key, name)) found = found ? *found + ", " + value : value;
    }
    return found;
}

Response Response::with(std::string name, std::string value) && {
    headers.emplace_back(std::move(name), std::move(value));
    return std::move(*this);
}

Response textResponse(int status, std::string text) {
    return {status, {{"Content-Type", "text/plain; charset=utf-8"}}, std::move(text) + '\n'};
}

Response calendarResponse(std::string text) {
    return {200, {{"Content-Type", "text/calendar; charset=utf-8"}}, std::move(text)};
}

Response xmlResponse(int status, std::string xml) {
    return {status, {{"Content-Type", "application/xml; charset=utf-8"}}, std::move(xml)};
}

std::string charsetIn(std::string_view contentType) {
    const std::string type = ical::lower(contentType);
    for (const std::string_view parameter : ical::split(type, ';')) {
        if (!parameter.starts_with("charset=")) continue;
        std::string charset(parameter.substr(parameter.find('=') + 1));
        std::erase(charset, '"');
        return charset;
    }
    return {};
}

std::string httpDate(std::int64_t unixSeconds) {
    return Poco::DateTimeFormatter::format(Poco::Timestamp::fromEpochTime(unixSeconds),
                                           Poco::DateTimeFormat::HTTP_FORMAT);
}

}  // namespace caviar::caldav
