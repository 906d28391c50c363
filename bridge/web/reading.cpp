#include "bridge/web/reading.h"

#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/text/wording.h"

namespace caviar::web {

core::Tick dateIn(const Context& context, std::string_view name,
                  std::optional<core::Tick> otherwise) {
    const std::string text = context.fields[name];
    const std::optional<core::Tick> date = text.empty() ? otherwise : mapping::readDate(text);
    if (!date || (!text.empty() && (text < "1900" || text > "9000"))) {
        complain(context.say("error.date", ical::inQuotes(text)));
    }
    return *date;
}

core::Tick clockIn(const Context& context, std::string_view name) {
    const std::string text = context.fields[name];
    const std::vector<std::string_view> parts = ical::split(text, ':');
    const std::int64_t hour = parts.size() >= 2 ? ical::toInteger(parts[0]).value_or(-1) : -1;
    const std::int64_t minute = parts.size() >= 2 ? ical::toInteger(parts[1]).value_or(-1) : -1;
    if (hour < 0 || minute < 0 || minute > 59 || hour > (minute == 0 ? 24 : 23)) {
        complain(context.say("error.time", ical::inQuotes(text)));
    }
    return 60 * (60 * hour + minute);
}

std::int64_t numberIn(const Context& context, std::string_view name, std::int64_t otherwise,
                      std::int64_t most) {
    const std::string text = context.fields[name];
    if (text.empty()) return otherwise;
    const std::int64_t number = ical::toInteger(text).value_or(-1);
    if (number < 0 || number > most) complain(context.say("error.number", ical::inQuotes(text)));
    return number;
}

std::string textIn(const Context& context, std::string_view name, std::string_view label) {
    std::string text = context.fields[name];
    if (text.empty()) complain(context.say("error.empty", context.say[label]));
    if (text.size() > 800) complain(context.say("error.too_long", context.say[label]));
    return text;
}

std::string mailAddress(const Context& context, std::string_view text) {
    std::string address = ical::lower(text);
    if (!config::isValidAddress(address) ||
        mapping::addressOf({"ATTENDEE", "mailto:" + address}) != address) {
        complain(context.say("error.address", ical::inQuotes(text)));
    }
    return address;
}

const config::Resource& resourceIn(const Context& context, std::string_view name) {
    const config::Resource* resource = context.config.resource(context.fields[name]);
    if (resource == nullptr) {
        complain(context.say("error.room", ical::inQuotes(context.fields[name])));
    }
    return *resource;
}

core::Interval timeIn(const Context& context, const std::string& suffix) {
    const core::Tick date = dateIn(context, "date" + suffix);
    const core::Tick begin = date + clockIn(context, "from" + suffix);
    core::Tick end = dateIn(context, "until" + suffix, date) + clockIn(context, "to" + suffix);
    if (end == date) end += core::oneDay;  // A browser's field for a time has no 24:00.
    const core::Interval time{mapping::instantAt(begin, *context.config.zone()),
                              mapping::instantAt(end, *context.config.zone())};
    if (time.empty()) {
        throw service::Failure(
            {Error::Invalid, context.say("refusal.no_length"), "date-range-invalid"});
    }
    return time;
}

Fields fieldsOf(const Context& context, core::Interval time) {
    const bool oneDate = context.dateOf(time.end - 1) == context.dateOf(time.begin);
    return {{"date", mapping::isoDate(context.wallOf(time.begin))},
            {"from", context.clock(time.begin)},
            {"to", context.clock(time.end)},
            {"until", oneDate ? "" : mapping::isoDate(context.wallOf(time.end))}};
}

core::Interval comingHour(const Context& context) {
    const core::Tick begin = context.now() + 1'800 - context.wallOf(context.now()) % 1'800;
    return {begin, begin + 3'600};
}

std::string uidOfForm(const Context& context) {
    return ical::stableHash(context.user.name + address("", context.fields.with({{"token", ""}})))
        .substr(0, 24);
}

bool matches(std::string_view query, std::initializer_list<std::string_view> texts) {
    const std::string wanted = ical::foldCase(query);
    return wanted.empty() || std::any_of(texts.begin(), texts.end(), [&](std::string_view each) {
               return ical::foldCase(each).find(wanted) != std::string::npos;
           });
}

}  // namespace caviar::web
