#include "core/memory_ledger.h"

namespace caviar::core {

std::vector<Hold> MemoryLedger::find(Part part, Side side, const std::string& key,
                                     const Intervals& spans) const {
    std::vector<Hold> found;
    const auto rows = rows_.find({part, side, key});
    if (rows == rows_.end()) return found;
    for (const Hold& hold : rows->second) {
        if (hold.series || !spans.meeting(hold.span).empty()) found.push_back(hold);
    }
    return found;
}

std::vector<std::string> MemoryLedger::keys(Part part, Side side, const std::string& after,
                                            std::size_t most) const {
    std::vector<std::string> found;
    for (auto at = rows_.upper_bound({part, side, after}); at != rows_.end() && found.size() < most;
         ++at) {
        const auto& [key, rows] = *at;
        if (std::get<Part>(key) != part || std::get<Side>(key) != side) break;
        if (!rows.empty()) found.push_back(std::get<std::string>(key));
    }
    return found;
}

void MemoryLedger::insert(Part part, const Hold& hold) {
    for (const Side side : {Side::Resource, Side::User}) {
        rows_[{part, side, hold.on(side)}].push_back(hold);
    }
}

void MemoryLedger::erase(Part part, const Hold& hold) {
    for (const Side side : {Side::Resource, Side::User}) {
        std::erase(rows_[{part, side, hold.on(side)}], hold);
    }
}

}  // namespace caviar::core
