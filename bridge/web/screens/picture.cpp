#include <fmt/core.h>

#include "bridge/web/parts.h"
#include "bridge/web/reading.h"
#include "bridge/web/screens/canvas.h"
#include "bridge/web/screens/screens.h"
#include "caldav/conditions.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::web {
namespace {

constexpr std::int64_t shortestSide = 100;
constexpr std::int64_t longestSide = 4'000;

/// Lines from the top down. Heights are in hundredths of the picture's, or less if it is narrow.
class Sheet {
public:
    Sheet(double width, double height)
        : width_(width),
          height_(height),
          unit_(std::min(height, width * 0.62) / 100),
          y_(4 * unit_) {}

    void skip(double units) { y_ += units * unit_; }
    bool fits(double units) const { return y_ + (units + 2) * unit_ <= height_; }
    void band(double units) { strokes_.push_back({{0, y_, width_, std::max(units * unit_, 1.0)}}); }

    /// `from` and `to` are shares of the line's width.
    void put(const std::string& text, double units, bool bold, bool white = false, double from = 0,
             double to = 1) {
        const double margin = 5 * unit_;
        const double line = width_ - 2 * margin;
        if (!text.empty()) {
            strokes_.push_back(
                {{margin + from * line, y_, (to - from) * line, units * unit_}, text, bold, white});
        }
    }
    void line(const std::string& text, double units, bool bold, bool white = false) {
        put(text, units, bold, white);
        skip(units);
    }

    const std::vector<Stroke>& strokes() const { return strokes_; }

private:
    double width_;
    double height_;
    double unit_;
    double y_;
    std::vector<Stroke> strokes_;
};

void drawHeading(const Context& context, const std::string& name, Sheet& sheet) {
    sheet.put(name, 12, true, false, 0, 0.68);
    sheet.skip(4);
    sheet.put(mapping::dateWords(context.today(), context.say), 6.5, false, false, 0.7);
    sheet.skip(11);
}

void drawDoor(Context& context, const config::Resource& room, Sheet& sheet) {
    const service::Door door = doorOf(context.tx(), room);
    const DoorWords words = wordsOf(context, door);
    const bool taken = door.now.has_value();
    drawHeading(context, room.name, sheet);
    sheet.band(taken ? 42 : 0.6);
    sheet.skip(2);
    sheet.line(words.state, 27, true, taken);
    sheet.line(mapping::joined({words.until, taken ? titleOf(context, *door.now) : ""}, " · "), 9,
               false, taken);
    sheet.skip(4);
    sheet.band(0.6);
    sheet.skip(4);
    for (const service::Appointment& each : laterToday(context, door)) {
        if (!sheet.fits(8)) break;
        sheet.put(context.hours(each.time, context.today()), 8, false, false, 0, 0.3);
        sheet.put(titleOf(context, each), 8, true, false, 0.31);
        sheet.skip(10.5);
    }
}

void drawBoard(Context& context, Sheet& sheet) {
    drawHeading(context, context.config.settings().site.name, sheet);
    for (const config::Resource& each : context.config.settings().resources) {
        if (each.role != mapping::Role::Conference || !sheet.fits(8)) continue;
        const service::Door door = doorOf(context.tx(), each);
        const DoorWords words = wordsOf(context, door);
        const bool taken = door.now.has_value();
        sheet.band(taken ? 9.6 : 0.3);
        sheet.skip(1.8);
        sheet.put(each.name, 6.4, true, taken, 0, 0.27);
        sheet.put(
            mapping::joined({words.state + ' ' + words.until, headlineOf(context, door)}, " · "),
            6.4, false, taken, 0.28);
        sheet.skip(8.2);
    }
}

int sideIn(const Context& context, std::string_view name, std::int64_t otherwise) {
    const std::int64_t side = numberIn(context, name, otherwise);
    if (side < shortestSide || side > longestSide) {
        complain(fmt::format("The {} is from {} to {} pixels.", name, shortestSide, longestSide));
    }
    return static_cast<int>(side);
}

}  // namespace

/// The picture shows no clock, so its ETag changes, and e-paper flickers, only when its content
/// does.
Response pictureOf(Context& context, const service::Screen& screen) {
    const int width = sideIn(context, "width", 800);
    const int height = sideIn(context, "height", 480);
    Sheet sheet(width, height);
    screen.room != nullptr ? drawDoor(context, *screen.room, sheet) : drawBoard(context, sheet);
    context.session.rest();
    std::string content = fmt::format("{}x{}", width, height);
    for (const Stroke& each : sheet.strokes()) {
        content += fmt::format("\n{} {} {}", each.box.y, each.box.height, each.text);
    }
    const std::string etag = ical::stableHash(content);
    std::optional<Response> response = caldav::Conditions(context.request).answerInstead(etag);
    if (!response) {
        response = {200, {{"Content-Type", "image/png"}}, paint(width, height, sheet.strokes())};
    }
    return std::move(*response)
        .with("ETag", caldav::quotedTag(etag))
        .with("Cache-Control", "private, no-cache");
}

}  // namespace caviar::web
