#pragma once

#include <optional>
#include <vector>

#include "bridge/store/events/objects.h"
#include "bridge/store/events/shared_texts.h"

namespace caviar::store {

struct StoredCopy {
    Calendar calendar;
    Record record;
    std::optional<CopyParts> parts{};  ///< Empty if it is stored whole.
};

/// The participants' copies of that event.
std::vector<StoredCopy> copiesOf(Database& database, ObjectId event);

/// Indexes a copy at the times of `model`, and writes only the occurrences that differ.
void indexLike(Database& database, const Record& copy, const Record& model);

}  // namespace caviar::store
