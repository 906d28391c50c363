#pragma once

#include <set>

#include "bridge/store/postgres/read_cache.h"
#include "bridge/store/store.h"

namespace caviar::store::postgres {

/// One change, from its first attempt to its commit.
///
/// An attempt runs on a snapshot. At its commit it writes a row of `subjects` for all that it
/// depends on, so PostgreSQL refuses it if another transaction has written one of those rows since
/// the snapshot. That alone keeps the laws. Advisory locks on the same subjects only avoid wasted
/// attempts: an attempt that finds a lock taken fails at its next round trip, and the next one
/// waits for its locks, in order, before it takes its snapshot. A change that is large, or
/// conflicts too often, runs alone.
class Transaction final : public Database {
public:
    Transaction(Connection& connection, Size size)
        : connection_(connection), alone_(size == Size::Bulk), mayGuess_(size == Size::Small) {}

    /// Leaves the connection idle, or broken.
    void carryOut(const Store::Change& change);

    Dialect dialect() const override { return Dialect::Postgres; }
    std::unique_ptr<Cursor> start(const char* sql, Values values, Wanted wanted) override {
        return cache_->start(sql, values, wanted);
    }
    void script(const std::string& sql) override;
    std::int64_t newObjectId() override;
    void undoSavepoint() noexcept override;
    void dependOn(const std::vector<std::string>& subjects) override;
    void dependOnEverything() override;

private:
    using Keys = std::set<std::int32_t>;

    void begin();
    void commit();
    bool abandon() noexcept;
    void fetchAhead(const std::function<void()>& reads, ReadAhead how) override {
        cache_->fetchAhead(reads, how);
    }

    Connection& connection_;
    bool alone_;
    bool mayGuess_;  ///< See ReadCache.
    Keys keys_;      ///< In all attempts so far.
    std::unique_ptr<ReadCache> cache_;
    /// Object ids are taken in batches. Those that an attempt leaves over are never used.
    std::shared_ptr<const Reply> nextIds_;
    std::optional<Result> ids_;
};

}  // namespace caviar::store::postgres
