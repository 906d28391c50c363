#include "bridge/web/context.h"

#include "mapping/text/wording.h"

namespace caviar::web {

Context::Context(const caldav::Request& asked, service::Session& visit, std::string address)
    : request(asked),
      session(visit),
      origin(std::move(address)),
      fields(Fields::parse(asked.method == "POST" ? asked.body : "")) {
    if (!asked.query.empty()) {
        fields.fallBackOn(Fields::parse(std::string_view(asked.query).substr(1)));
    }
}

core::Tick Context::wallOf(core::Tick instant) const {
    return mapping::wallOf(instant, *config.zone());
}

core::Tick Context::dateOf(core::Tick instant) const {
    return mapping::midnightOf(wallOf(instant));
}

std::string Context::clock(core::Tick instant) const {
    return mapping::clockWords(wallOf(instant));
}

std::string Context::hours(core::Interval time, core::Tick date) const {
    const core::Interval wall{wallOf(time.begin), wallOf(time.end)};
    if (wall.begin <= date && wall.end >= date + core::oneDay) return say("time.all_day");
    const auto words = [&](core::Tick end) {
        if (end == date + core::oneDay) return std::string("24:00");
        if (mapping::midnightOf(end) == date) return mapping::clockWords(end);
        const bool near = std::abs(end - date) < 6 * core::oneDay;
        return (near ? std::string(say.nth("weekdays.short", mapping::weekdayOf(end)))
                     : mapping::dateWords(end, say)) +
               ' ' + mapping::clockWords(end);
    };
    return words(wall.begin) + "–" + words(wall.end);
}

std::string Context::timelineOf(core::Tick instant, std::string_view done) const {
    return address("/", {{"date", mapping::isoDate(wallOf(instant))}, {"done", std::string(done)}});
}

Response seeOther(std::string location) {
    return Response{303, {{"Location", std::move(location)}, {"Cache-Control", "no-store"}}};
}

FormResult conclude(Context& context, std::optional<Error> error, std::string location) {
    if (!error) return seeOther(std::move(location));
    context.errors.push_back(std::move(*error));
    return {};
}

void complain(std::string message) {
    service::fail(Error::Invalid, std::move(message));
}

void missing(const Context& context) {
    service::fail(Error::NotFound, context.say("error.not_found"));
}

}  // namespace caviar::web
