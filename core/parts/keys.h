#pragma once

#include <iterator>

#include "core/ledger.h"

namespace caviar::core {

/// The keys that have a row on one side of a part, in order, to be gone through once. They are
/// fetched a page at a time, since a site may have a million meetings.
template <class Key>
class Keys {
public:
    Keys(const Ledger& ledger, Part part, Side side) : ledger_(&ledger), part_(part), side_(side) {}

    class Iterator {
    public:
        explicit Iterator(const Keys& keys) : keys_(keys) { fetch(""); }

        Key operator*() const { return Key(page_[place_]); }
        void operator++() {
            if (++place_ == pageSize) fetch(page_.back());
        }
        bool operator==(std::default_sentinel_t /*end*/) const { return place_ == page_.size(); }

    private:
        void fetch(const std::string& after) {
            page_ = keys_.ledger_->keys(keys_.part_, keys_.side_, after, pageSize);
            place_ = 0;
        }

        Keys keys_;
        std::vector<std::string> page_;
        std::size_t place_ = 0;
    };

    Iterator begin() const { return Iterator(*this); }
    std::default_sentinel_t end() const { return {}; }

private:
    static constexpr std::size_t pageSize = 500;

    const Ledger* ledger_;
    Part part_;
    Side side_;
};

}  // namespace caviar::core
