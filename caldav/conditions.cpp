#include "caldav/conditions.h"

#include <algorithm>

#include "caldav/error.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

enum class Comparison : std::uint8_t { Version, Weak };

bool lists(std::string_view header, std::string_view tag, Comparison comparison) {
    if (tag.empty()) return false;
    const std::vector<std::string_view> items = ical::split(header, ',');
    return std::any_of(items.begin(), items.end(), [&](std::string_view item) {
        if (item == "*") return true;
        if (item.starts_with("W/") && comparison == Comparison::Weak) item.remove_prefix(2);
        if (item.size() >= 2 && item.starts_with('"') && item.ends_with('"')) {
            item = item.substr(1, item.size() - 2);
        }
        if (comparison == Comparison::Weak) return item == tag;
        return item.substr(0, item.find('-')) == tag.substr(0, tag.find('-'));
    });
}

}  // namespace

Conditions::Conditions(const Request& request)
    : ifMatch_(request.header("If-Match")),
      ifNoneMatch_(request.header("If-None-Match")),
      ifScheduleTagMatch_(request.header("If-Schedule-Tag-Match")),
      ifUnmodifiedSince_(parseHttpDate(request.header("If-Unmodified-Since").value_or(""))),
      ifModifiedSince_(parseHttpDate(request.header("If-Modified-Since").value_or(""))) {}

bool Conditions::allowChange(std::string_view etag, std::string_view scheduleTag,
                             Modified modified) const {
    return isUnchanged(etag, modified) &&
           !(ifNoneMatch_ && lists(*ifNoneMatch_, etag, Comparison::Weak)) &&
           (!ifScheduleTagMatch_ || lists(*ifScheduleTagMatch_, scheduleTag, Comparison::Version));
}

/// In the order of RFC 9110, 13.2.2: a date counts only where no tag is given.
std::optional<Response> Conditions::answerInstead(std::string_view etag, Modified modified) const {
    if (!isUnchanged(etag, modified)) return changedMeanwhile().toResponse();
    const bool known = ifNoneMatch_
                           ? lists(*ifNoneMatch_, etag, Comparison::Weak)
                           : modified && ifModifiedSince_ && *modified <= *ifModifiedSince_;
    return known ? std::optional(Response{304}) : std::nullopt;
}

bool Conditions::isUnchanged(std::string_view etag, Modified modified) const {
    if (ifMatch_) return lists(*ifMatch_, etag, Comparison::Version);
    return !modified || !ifUnmodifiedSince_ || *modified <= *ifUnmodifiedSince_;
}

Conditions::Basis Conditions::basis() const {
    if (ifMatch_ && ical::trim(*ifMatch_) != "*") return Basis::Etag;
    return ifScheduleTagMatch_ ? Basis::ScheduleTag : Basis::Unstated;
}

Conditions Conditions::onlyNew() {
    Conditions conditions;
    conditions.ifNoneMatch_ = "*";
    return conditions;
}

}  // namespace caviar::caldav
