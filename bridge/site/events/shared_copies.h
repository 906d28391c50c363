#pragma once

// Writes the copies and inbox messages of one large meeting in parts, so that what is the same for
// many people is worked out and stored once. No law is checked here.

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "bridge/site/transaction.h"
#include "bridge/store/events/copies.h"
#include "mapping/scheduling/shared_lines.h"

namespace caviar::service {

/// A shared text with its id. `view` points into it, so it is never copied.
template <class View>
struct SharedText {
    SharedText(std::string name, std::string content)
        : id(std::move(name)), text(std::move(content)), view(text) {}
    SharedText(const SharedText&) = delete;
    SharedText& operator=(const SharedText&) = delete;
    ~SharedText() = default;

    const std::string id;
    const std::string text;
    const View view;
};

struct Outline : SharedText<mapping::OutlineView> {
    using SharedText::SharedText;

    mutable std::optional<ical::Object> parsed;  ///< See SharedCopies::objectOf.
};

using OutlinePtr = std::shared_ptr<const Outline>;
using LinesPtr = std::shared_ptr<const SharedText<mapping::SharedLines>>;

struct CopyText {
    OutlinePtr outline;
    LinesPtr lines;
    std::string own{};
};

/// What a change to a copy does to its ETag.
enum class Renewal : std::uint8_t {
    NewTag,
    Bump,  ///< Clients fetch it again, but an If-Match with the old ETag still holds.
};

class SharedCopies {
public:
    SharedCopies(Transaction& tx, std::string uid) : tx_(tx), uid_(std::move(uid)) {}

    OutlinePtr outlineOf(const ical::Object& outline) const;
    /// A message is no calendar object, so `objectOf` must not be asked for it.
    OutlinePtr outlineOfMessage(const ical::Component& message) const;
    LinesPtr linesOf(std::string text) const;
    CopyText load(const store::CopyParts& parts);
    /// Parses the outline when it is first needed.
    const ical::Object& objectOf(const Outline& outline);

    /// Like writeObject. `stored` has the calendar to write to, and the copy as it is now, which
    /// need not exist. `address` is that of the calendar's owner.
    bool write(const store::StoredCopy& stored, store::Record& record, const std::string& address,
               const CopyText& text, Renewal renewal = Renewal::NewTag);
    void putInInbox(const mapping::Party& user, const CopyText& message);

    /// Drops the texts that the writes have left without a user. It must be called after them.
    void finish();

private:
    /// What the records and the index need to know of an outline.
    struct Traits {
        bool isPrivate = false;
        bool isPersonal = false;
        std::set<std::string> named{};  ///< The people who have a line in the outline itself.
    };

    const ical::Component& entryOf(std::string_view text);
    const Traits& traitsOf(const Outline& outline);
    bool hasText(const store::Record& record, const std::optional<CopyText>& old,
                 const CopyText& text) const;
    void describe(const store::Record& stored, const Outline& outline, store::Record& record);
    void writeParts(store::ObjectId id, const CopyText& text);
    void index(const store::Calendar& calendar, const store::Record& record,
               const std::string& address, const CopyText& text);

    Transaction& tx_;
    std::string uid_;
    std::map<std::string, OutlinePtr> outlines_;
    std::map<std::string, LinesPtr> lines_;
    std::map<std::string, ical::Component, std::less<>> entries_;  ///< By their text.
    std::map<std::string, Traits> traits_;
    std::set<std::string> added_;
    std::set<std::string> left_;
    /// A copy that has been indexed, by all that its times and busyness depend on.
    std::map<std::string, store::Record> models_;
};

}  // namespace caviar::service
