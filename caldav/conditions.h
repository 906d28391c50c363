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

    /// When something last changed, in Unix seconds. Without it, conditions on dates are ignored.
    using Modified = std::optional<std::int64_t>;

    /// For any method but GET and HEAD. `etag` is empty if there is nothing at the address.
    bool allowChange(std::string_view etag, std::string_view scheduleTag,
                     Modified modified = {}) const;
    /// For GET and HEAD: 412 or 304, or nothing if the content is to be sent.
    std::optional<Response> answerInstead(std::string_view etag, Modified modified = {}) const;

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
    bool isUnchanged(std::string_view etag, Modified modified) const;

    std::optional<std::string> ifMatch_;
    std::optional<std::string> ifNoneMatch_;
    std::optional<std::string> ifScheduleTagMatch_;
    Modified ifUnmodifiedSince_;
    Modified ifModifiedSince_;
};

/// The `etag` of something that exists but has none. Only "*" matches it.
constexpr std::string_view untagged = ",";

inline std::string quotedTag(std::string_view tag) {
    return '"' + std::string(tag) + '"';
}

}  // namespace caviar::caldav
