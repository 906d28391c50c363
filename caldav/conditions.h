#pragma once

#include <cstdint>

#include "caldav/message.h"

namespace caviar::caldav {

/// The preconditions of a request (RFC 9110, 13; RFC 6638, 8.3). Tags are given without quotes.
///
/// An ETag may have a suffix after '-'. It changes when clients should fetch the object again
/// although nobody has changed it, so If-Match, which guards against lost updates, ignores it.
class Conditions {
public:
    Conditions() = default;
    explicit Conditions(const Request& request);

    /// Whether an object may be changed; `etag` is empty if there is none.
    bool allowChange(std::string_view etag, std::string_view scheduleTag) const;
    bool allowRead(std::string_view etag) const;
    /// Whether the client has this very version, and can be answered 304.
    bool isKnown(std::string_view etag) const;

    /// What a change that is allowed is known to have been made from.
    enum class Basis : std::uint8_t {
        Unstated,
        ScheduleTag,  ///< The current version, perhaps without the latest answers.
        Etag,         ///< The current version.
    };
    Basis basis() const;

    /// As If-None-Match: *.
    static Conditions onlyNew();

private:
    std::optional<std::string> ifMatch_;
    std::optional<std::string> ifNoneMatch_;
    std::optional<std::string> ifScheduleTagMatch_;
};

inline std::string quotedTag(std::string_view tag) {
    return '"' + std::string(tag) + '"';
}

}  // namespace caviar::caldav
