#pragma once

#include <map>
#include <tuple>

#include "core/ledger.h"

namespace caviar::core {

/// A ledger in memory, for tests and small sites of a program's own. A copy is a snapshot.
/// A search is linear in the rows of its key.
class MemoryLedger final : public Ledger {
public:
    std::vector<Hold> find(Part part, Side side, const std::string& key,
                           const Intervals& spans) const override;
    std::vector<std::string> keys(Part part, Side side, const std::string& after,
                                  std::size_t most) const override;
    void insert(Part part, const Hold& hold) override;
    void erase(Part part, const Hold& hold) override;

private:
    std::map<std::tuple<Part, Side, std::string>, std::vector<Hold>> rows_;
};

}  // namespace caviar::core
