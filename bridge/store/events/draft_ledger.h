#pragma once

#include <map>
#include <set>
#include <tuple>

#include "core/memory_ledger.h"

namespace caviar::store {

/// Another ledger as it would be after some changes, which are only in memory so far. An attempt
/// that is refused then has nothing to undo, and no search has to wait for a write.
class DraftLedger final : public core::Ledger {
public:
    explicit DraftLedger(core::Ledger& stored) : stored_(stored) {}

    std::vector<core::Hold> find(core::Part part, core::Side side, const std::string& key,
                                 const core::Intervals& spans) const override;
    /// Throws std::logic_error. Only an audit lists keys, and it reads the stored ledger.
    std::vector<std::string> keys(core::Part part, core::Side side, const std::string& after,
                                  std::size_t most) const override;
    void insert(core::Part part, const core::Hold& hold) override;
    void erase(core::Part part, const core::Hold& hold) override;

    /// Makes the changes in the other ledger. This one must not be used afterwards.
    void save();

private:
    /// The part, the resource, the user, and the span or the rule.
    using RowKey = std::tuple<core::Part, std::string, std::string, core::Interval, std::string>;

    static RowKey keyOf(core::Part part, const core::Hold& hold);

    core::Ledger& stored_;
    std::map<RowKey, core::Hold> erased_;
    core::MemoryLedger inserted_;
    std::set<std::pair<core::Part, std::string>> insertedFor_;  ///< The resources.
};

}  // namespace caviar::store
