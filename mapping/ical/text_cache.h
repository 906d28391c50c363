#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>

namespace caviar::ical {

/// Caches immutable values by the text that they were made from. Thread-safe. It empties itself
/// when it is full, which bounds its memory whatever clients send.
template <class Value>
class TextCache {
public:
    TextCache(std::size_t mostEntries, std::size_t mostBytes)
        : mostEntries_(mostEntries), mostBytes_(mostBytes) {}

    /// `make` runs outside the lock, so a slow one holds up nobody else.
    template <class Make>
    std::shared_ptr<const Value> get(std::string_view text, const Make& make) {
        {
            const std::lock_guard lock(mutex_);
            if (const auto found = values_.find(text); found != values_.end()) return found->second;
        }
        std::shared_ptr<const Value> value = make();
        const std::lock_guard lock(mutex_);
        bytes_ += text.size();
        if (values_.size() >= mostEntries_ || bytes_ > mostBytes_) {
            values_.clear();
            bytes_ = text.size();
        }
        values_.emplace(text, value);
        return value;
    }

private:
    std::size_t mostEntries_;
    std::size_t mostBytes_;
    std::mutex mutex_;
    std::map<std::string, std::shared_ptr<const Value>, std::less<>> values_;
    std::size_t bytes_ = 0;
};

}  // namespace caviar::ical
