#pragma once

// The copies and inbox messages of a large meeting have no text of their own. They name two shared
// texts, and are put together when they are read. See mapping/scheduling/shared_lines.h.

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bridge/store/database.h"

namespace caviar::store {

enum class ObjectId : std::int64_t;

struct CopyParts {
    std::string outline;  ///< The id of a shared text.
    std::string lines;    ///< Likewise.
    std::string own;

    bool operator==(const CopyParts&) const = default;
};

/// Reads the three from that column on.
CopyParts partsIn(const Rows& row, int column);

struct StoredText {
    std::string text;
    std::optional<CopyParts> parts{};  ///< Empty if it is stored whole.
};

/// Whoever changes these tables must depend on the UID, as Objects::write does. No text is shared
/// between UIDs, so one transaction never drops a text that another starts to use.
class SharedTexts {
public:
    explicit SharedTexts(Database& database) : database_(database) {}

    /// A hash, so that equal texts are stored once.
    static std::string idOf(std::string_view uid, std::string_view text);

    std::string text(std::string_view id) const;
    /// The text of any object, however it is stored.
    StoredText textOf(ObjectId object) const;
    std::optional<CopyParts> partsOf(ObjectId object) const;
    /// The objects with a part that passes the test, although they may not show all of it.
    std::vector<ObjectId> objectsWhere(const std::function<bool(std::string_view)>& test) const;

    /// Does nothing if the text is there already.
    void add(std::string_view id, std::string_view text);
    void write(ObjectId object, const CopyParts& parts);
    void dropWholeText(ObjectId object);
    void dropParts(ObjectId object);
    void dropIfUnused(std::string_view id);
    /// Drops the texts that only this object uses, before it or its parts are deleted.
    void release(ObjectId object);

private:
    Database& database_;
};

}  // namespace caviar::store
