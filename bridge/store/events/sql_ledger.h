#pragma once

#include <functional>

#include "bridge/store/database.h"
#include "core/ledger.h"

namespace caviar::store {

/// The ledger in the database. A search costs O(log n) per interval, however long the history.
class SqlLedger final : public core::Ledger {
public:
    using ReadRule = std::function<std::shared_ptr<const core::Rule>(std::string_view text)>;

    SqlLedger(Database& database, ReadRule readRule)
        : database_(database), readRule_(std::move(readRule)) {}

    std::vector<core::Hold> find(core::Part part, core::Side side, const std::string& key,
                                 const core::Intervals& spans) const override;
    std::vector<std::string> keys(core::Part part, core::Side side, const std::string& after,
                                  std::size_t most) const override;
    /// Whether another meeting has the room by a listed hold in the span. It is much quicker than
    /// `find`.
    bool isRoomTaken(std::string_view room, core::Interval span, std::string_view apartFrom) const;
    void insert(core::Part part, const core::Hold& hold) override;
    void erase(core::Part part, const core::Hold& hold) override;

private:
    Database& database_;
    ReadRule readRule_;
};

}  // namespace caviar::store
