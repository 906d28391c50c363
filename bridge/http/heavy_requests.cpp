#include "bridge/http/heavy_requests.h"

#include <malloc.h>

#include <utility>

#include "caldav/body.h"

namespace caviar::http {
namespace {

/// More than the connections that a calendar client opens to one server.
constexpr std::size_t mostWaitingOfSender = 16;
constexpr std::size_t mostWaitingInAll = 128;
constexpr std::size_t mostUnsentOfSender = std::size_t{512} << 20U;
constexpr std::size_t mostUnsentInAll = std::size_t{2'048} << 20U;

caldav::Response overShare(const std::string& why) {
    caldav::Response refusal = busy(why);
    refusal.status = 429;  // RFC 6585, 4.
    return refusal;
}

}  // namespace

/// Each thread's heap would keep the most that a request on it has ever needed. Giving that back
/// takes a while, which only a long request makes up for.
HeavyRequests::Place::~Place() {
    if (Clock::now() - began_ > std::chrono::milliseconds(20)) ::malloc_trim(0);
    all_.leave(sender_);
}

/// Nobody is overtaken: while there is a free place, the line is empty.
std::unique_ptr<HeavyRequests::Place> HeavyRequests::tryEnter(const std::string& sender) {
    const std::lock_guard lock(mutex_);
    if (running_ == mostRunning || !tasks_.try_emplace(sender).second) return nullptr;
    ++running_;
    return std::make_unique<Place>(*this, sender);
}

std::optional<caldav::Response> HeavyRequests::add(const std::string& sender,
                                                   std::function<void()> task) {
    const std::lock_guard lock(mutex_);
    if (const auto own = tasks_.find(sender);
        own != tasks_.end() && own->second.size() >= mostWaitingOfSender) {
        return overShare("Too many of your large requests are waiting.");
    }
    // The empty task makes sure of a thread, so that the real one cannot be turned away later.
    if (waiting_ >= mostWaitingInAll || !threads_.add({}, [] {})) {
        return busy("Too many large requests are waiting.");
    }
    const auto [own, isNew] = tasks_.try_emplace(sender);
    own->second.push_back(std::move(task));
    ++waiting_;
    if (isNew) line_.push_back(sender);
    startNext();
    return {};
}

void HeavyRequests::leave(const std::string& sender) {
    const std::lock_guard lock(mutex_);
    --running_;
    if (tasks_.at(sender).empty()) {
        tasks_.erase(sender);
    } else {
        line_.push_back(sender);
    }
    startNext();
}

/// The caller holds the mutex.
void HeavyRequests::startNext() {
    while (running_ < mostRunning && !line_.empty()) {
        std::deque<std::function<void()>>& own = tasks_.at(line_.front());
        const bool started = threads_.add({}, [this, sender = line_.front(), task = own.front()] {
            const Place place(*this, sender);
            task();
        });
        if (!started) return;  // The server is stopping.
        own.pop_front();
        line_.pop_front();
        --waiting_;
        ++running_;
    }
}

void HeavyRequests::noteAnswer(const std::string& sender,
                               const std::shared_ptr<const caldav::BodyFile>& file) {
    const std::lock_guard lock(mutex_);
    std::erase_if(unsent_, [](const Unsent& each) { return each.file.expired(); });
    unsent_.push_back({sender, file, file->size()});
}

std::optional<caldav::Response> HeavyRequests::checkUnsent(const std::string& sender) {
    const std::lock_guard lock(mutex_);
    std::size_t own = 0;
    std::size_t all = 0;
    for (const Unsent& each : unsent_) {
        if (each.file.expired()) continue;
        all += each.bytes;
        if (each.sender == sender) own += each.bytes;
    }
    if (own >= mostUnsentOfSender) return overShare("Your earlier answers are still being sent.");
    if (all >= mostUnsentInAll) return busy("The server is sending too much at once.");
    return {};
}

}  // namespace caviar::http
