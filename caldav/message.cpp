#include "caldav/message.h"

#include <fmt/compile.h>

#include <chrono>
#include <ctime>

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
    namespace chrono = std::chrono;
    const chrono::sys_seconds time{chrono::seconds(unixSeconds)};
    const chrono::sys_days day = chrono::floor<chrono::days>(time);
    const chrono::year_month_day date(day);
    const chrono::hh_mm_ss clock(time - day);
    const auto nth = [](std::string_view names, std::size_t place) {
        return names.substr(3 * place, 3);
    };
    return fmt::format(
        FMT_COMPILE("{}, {:02} {} {:04} {:02}:{:02}:{:02} GMT"),
        nth("SunMonTueWedThuFriSat", chrono::weekday(day).c_encoding()), unsigned{date.day()},
        nth("JanFebMarAprMayJunJulAugSepOctNovDec", unsigned{date.month()} - 1), int{date.year()},
        clock.hours().count(), clock.minutes().count(), clock.seconds().count());
}

/// The names of days and months are English, because the program sets no locale.
std::optional<std::int64_t> parseHttpDate(std::string_view text) {
    if (text.empty()) return {};
    namespace chrono = std::chrono;
    const std::string whole(text);
    for (const char* form :
         {"%a, %d %b %Y %H:%M:%S GMT", "%A, %d-%b-%y %H:%M:%S GMT", "%a %b %d %H:%M:%S %Y"}) {
        std::tm parts{};
        if (::strptime(whole.c_str(), form, &parts) != whole.c_str() + whole.size()) continue;
        const chrono::year_month_day date =
            chrono::year(1'900 + parts.tm_year) / (parts.tm_mon + 1) / parts.tm_mday;
        if (date.ok()) return ::timegm(&parts);
    }
    return {};
}

}  // namespace caviar::caldav
