#pragma once

#include "bridge/store/database.h"

namespace caviar::store {

/// What became of one thing that came from outside.
struct OutcomeEntry {
    std::int64_t time = 0;
    std::string route;  ///< "mail", "source", "import" or "upstream".
    std::string sender;
    std::string subject;
    std::string uid;
    std::string kind;  ///< "applied", "outdated", "refused" or "unusable".
    std::string reason;
    std::string told;     ///< Who was told: addresses, separated by spaces.
    bool unsent = false;  ///< They will be told in the next summary.
    std::int64_t id = 0;
};

/// The recent outcomes, which `caviar mail log` shows.
class Outcomes {
public:
    explicit Outcomes(Database& database) : database_(database) {}

    void add(const OutcomeEntry& entry);
    /// The entries before the id `before` that contain the text in any column, newest first.
    std::vector<OutcomeEntry> latest(std::int64_t before, std::string_view text, int most) const;
    /// Oldest first.
    std::vector<OutcomeEntry> unsent(int most) const;
    void markSent(std::int64_t lastId);
    /// How many were refused or unusable since then.
    /// Drops those from before then, and all but the newest `most`.
    void dropOld(std::int64_t before, std::int64_t most);

private:
    Database& database_;
};

}  // namespace caviar::store
