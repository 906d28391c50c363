#include "bridge/store/events/draft_ledger.h"

#include <stdexcept>

namespace caviar::store {

DraftLedger::RowKey DraftLedger::keyOf(core::Part part, const core::Hold& hold) {
    if (hold.series) return {part, hold.resource, hold.user, {}, hold.series->rule->text()};
    return {part, hold.resource, hold.user, hold.span, ""};
}

std::vector<core::Hold> DraftLedger::find(core::Part part, core::Side side, const std::string& key,
                                          const core::Intervals& spans) const {
    std::vector<core::Hold> found = stored_.find(part, side, key, spans);
    if (!erased_.empty()) {
        std::erase_if(found,
                      [&](const core::Hold& each) { return erased_.contains(keyOf(part, each)); });
    }
    for (core::Hold& each : inserted_.find(part, side, key, spans)) {
        found.push_back(std::move(each));
    }
    return found;
}

std::vector<std::string> DraftLedger::keys(core::Part /*part*/, core::Side /*side*/,
                                           const std::string& /*after*/,
                                           std::size_t /*most*/) const {
    throw std::logic_error("A draft of the ledger cannot be audited.");
}

void DraftLedger::insert(core::Part part, const core::Hold& hold) {
    inserted_.insert(part, hold);
    insertedFor_.emplace(part, hold.resource);
}

void DraftLedger::erase(core::Part part, const core::Hold& hold) {
    RowKey key = keyOf(part, hold);
    for (const core::Hold& each :
         inserted_.find(part, core::Side::Resource, hold.resource, {hold.span})) {
        if (keyOf(part, each) == key) return inserted_.erase(part, each);
    }
    erased_.emplace(std::move(key), hold);
}

/// Rows are erased first, since the database refuses rows that overlap.
void DraftLedger::save() {
    for (const auto& [key, hold] : erased_) stored_.erase(std::get<core::Part>(key), hold);
    for (const auto& [part, resource] : insertedFor_) {
        for (const core::Hold& each :
             inserted_.find(part, core::Side::Resource, resource, {core::always})) {
            stored_.insert(part, each);
        }
    }
}

}  // namespace caviar::store
