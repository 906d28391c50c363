#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <utility>

namespace caviar::caldav {

/// Counts a request's work as it is done, to find out whether the request is a heavy one. A heavy
/// request may have to start again when its turn comes, so spend only before anything is changed.
class Budget {
public:
    /// Thrown when a heavy request may not go on now.
    class Exceeded : public std::exception {};

    /// `mayBeHeavy` is asked once, when the request proves heavy. Without it there is no limit.
    explicit Budget(std::function<bool()> mayBeHeavy = {}) : mayBeHeavy_(std::move(mayBeHeavy)) {}

    /// For text that is only copied into the answer.
    void spendOnBytes(std::size_t bytes) {
        spent_ += bytes;
        if (spent_ > light && mayBeHeavy_ && !std::exchange(mayBeHeavy_, nullptr)()) {
            throw Exceeded();
        }
    }
    /// For text that is parsed, or written from a parsed form. Parsed text takes twelve times its
    /// size, so of the requests that parse a large one, each waits until the last has ended.
    void spendOnParsing(std::size_t bytes) {
        static std::mutex largeTexts;
        spendOnBytes(4 * bytes);
        if (bytes > light && !largeText_) largeText_ = std::unique_lock(largeTexts);
    }
    void spendOnOccurrences(std::size_t count) { spendOnBytes(256 * count); }
    /// For work that is known to be heavy before it begins.
    void spendAll() { spendOnBytes(light + 1); }

private:
    /// A few milliseconds of work.
    static constexpr std::size_t light = std::size_t{1} << 20U;

    std::function<bool()> mayBeHeavy_;
    std::size_t spent_ = 0;
    std::unique_lock<std::mutex> largeText_;
};

}  // namespace caviar::caldav
