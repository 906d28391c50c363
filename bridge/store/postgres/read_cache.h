#pragma once

#include <map>
#include <unordered_map>

#include "bridge/store/postgres/connection.h"

namespace caviar::store::postgres {

/// Saves the round trips of one transaction or snapshot. It keeps the answers to queries, and
/// fetches those of Database::readAhead together.
///
/// A kept answer is certain until the transaction writes something. After that it is only a guess,
/// which is used if the writes seem to leave it alone. The query is then sent again without
/// waiting, and the transaction may commit only if `confirmGuesses` finds the same answer. So a
/// wrong guess costs another attempt, and never gives a wrong result.
class ReadCache {
public:
    ReadCache(Connection& connection, bool mayGuess)
        : connection_(connection), mayGuess_(mayGuess) {}

    /// These are as in Database.
    std::unique_ptr<Cursor> start(const char* sql, Values values, Database::Wanted wanted);
    void fetchAhead(const std::function<void()>& reads, ReadAhead how);

    bool isReadingAhead() const { return ahead_.has_value(); }
    /// Call this after a change that `start` has not seen.
    void forgetAnswers();
    /// Call this after going back to a savepoint.
    void noteUndo();

    /// Waits for the answers that are needed. Fails as a conflict if a guess was wrong.
    void confirmGuesses();
    bool hasGuessedWrong() const;

private:
    struct Entry {
        std::shared_ptr<const Reply> reply{};
        std::int64_t writes = 0;  ///< How many writes came before it.
        bool despiteWrites = false;
    };
    struct Guess {
        std::shared_ptr<const Reply> used;
        std::shared_ptr<const Reply> actual;
    };

    void rehearse(const std::function<void()>& reads, ReadAhead how);
    void noteWrite(std::string_view sql);
    bool isUsable(const Entry& entry, std::string_view sql) const;
    bool wasTableWritten(const Entry& entry, std::string_view sql) const;
    std::unique_ptr<Cursor> read(Entry& entry, const char* sql, Values values);
    std::unique_ptr<Cursor> readLater(Entry& entry, const char* sql, Values values);

    Connection& connection_;
    bool mayGuess_;
    std::unordered_map<std::string, Entry> entries_;  ///< By statement and values.
    std::size_t bytesWhenEmpty_ = connection_.bytesOfReplies();
    std::int64_t writes_ = 0;
    std::map<std::string_view, std::int64_t> lastWrites_;  ///< By table, counted as `writes_`.
    std::vector<Guess> guesses_;
    std::optional<ReadAhead> ahead_;
    bool missedAhead_ = false;
};

}  // namespace caviar::store::postgres
