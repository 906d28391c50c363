#pragma once

#include <functional>

#include "bridge/store/database.h"

namespace caviar::store {

struct JournalEntry {
    std::int64_t time = 0;
    std::string actor;
    std::string operation;
    std::string uid;
    std::string detail;
    std::int64_t id = 0;
};

class Journal {
public:
    explicit Journal(Database& database) : database_(database) {}

    void add(const JournalEntry& entry);
    /// Oldest first.
    void forEach(const std::optional<std::string>& uid,
                 const std::function<void(const JournalEntry&)>& visit) const;
    /// The entries before the id `before` whose actor, UID or detail contains the text, newest
    /// first.
    std::vector<JournalEntry> latest(std::int64_t before, std::string_view text, int most) const;

private:
    Database& database_;
};

}  // namespace caviar::store
