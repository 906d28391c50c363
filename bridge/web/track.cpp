#include "bridge/web/track.h"

#include <fmt/core.h>

namespace caviar::web {
namespace {

constexpr core::Tick step = 300;
constexpr core::Tick stepsAnHour = 12;
constexpr core::Tick stepsADay = 24 * stepsAnHour;

}  // namespace

core::Interval Track::stepsOf(core::Interval time, core::Tick date) const {
    const core::Tick begin = std::clamp<core::Tick>(
        (context_.wallOf(time.begin) - date + step / 2) / step, 0, stepsADay - 1);
    return {begin,
            std::clamp((context_.wallOf(time.end) - date + step / 2) / step, begin + 1, stepsADay)};
}

/// For a booking that crosses midnight, only the end that is within this day must be visible.
void Track::makeRoomFor(core::Interval time, core::Tick date) {
    core::Interval steps = stepsOf(time, date);
    if (steps.begin == 0 && steps.end == stepsADay) return;
    if (context_.wallOf(time.begin) < date) {
        steps.begin = std::max<core::Tick>(steps.end - stepsAnHour, 0);
    }
    if (context_.wallOf(time.end) > date + core::oneDay) {
        steps.end = std::min(steps.begin + stepsAnHour, stepsADay);
    }
    hours_ = {std::min(hours_.begin, steps.begin / stepsAnHour),
              std::max(hours_.end, (steps.end + stepsAnHour - 1) / stepsAnHour)};
}

std::string Track::classes() const {
    return fmt::format("day b{} e{}", hours_.begin * stepsAnHour, hours_.end * stepsAnHour);
}

std::string Track::classesOf(core::Interval time, core::Tick date) const {
    const core::Interval steps = stepsOf(time, date);
    return fmt::format("b{} e{}", std::max(steps.begin, hours_.begin * stepsAnHour),
                       std::min(steps.end, hours_.end * stepsAnHour));
}

Html Track::hours() const {
    Html labels;
    for (core::Tick hour = hours_.begin; hour < hours_.end; ++hour) {
        labels += context_.html("<span>{}</span>", hour);
    }
    return context_.html(R"(<div class="hours" aria-hidden="true">{}</div>)", labels);
}

Html Track::markOfNow(core::Tick date) const {
    const core::Tick now = (context_.wallOf(context_.now()) - date) / step;
    return context_.html.when(date == context_.today() && now >= hours_.begin * stepsAnHour &&
                                  now < hours_.end * stepsAnHour,
                              R"(<i class="now b{}"></i>)", now);
}

}  // namespace caviar::web
