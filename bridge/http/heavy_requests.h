#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "bridge/http/worker_pool.h"

namespace caviar::http {

/// Shares the server among the requests that take much time or memory (see caldav::Budget). Two run
/// at once, never both of one sender, and the senders take turns. Thread-safe.
class HeavyRequests {
public:
    /// While it lives, a heavy request runs on the thread that has it.
    class Place {
    public:
        Place(HeavyRequests& all, std::string sender) : all_(all), sender_(std::move(sender)) {}
        Place(const Place&) = delete;
        Place& operator=(const Place&) = delete;
        ~Place();

    private:
        HeavyRequests& all_;
        std::string sender_;
        Clock::time_point began_ = Clock::now();
    };

    /// Null if the sender would have to wait.
    std::unique_ptr<Place> tryEnter(const std::string& sender);
    /// Runs the task in the sender's turn. If too many wait, returns the refusal instead.
    [[nodiscard]] std::optional<caldav::Response> add(const std::string& sender,
                                                      std::function<void()> task);

    /// Counts the file of an answer against its sender until it has been sent.
    void noteAnswer(const std::string& sender, const std::shared_ptr<const caldav::BodyFile>& file);
    /// The refusal, if the answers that clients have not taken yet fill too much of the disk.
    std::optional<caldav::Response> checkUnsent(const std::string& sender);

    /// Waits for the tasks that have begun. No other is run.
    void stop() { threads_.stop(); }

private:
    static constexpr std::size_t mostRunning = 2;

    struct Unsent {
        std::string sender;
        std::weak_ptr<const caldav::BodyFile> file;
        std::size_t bytes = 0;
    };

    void leave(const std::string& sender);
    void startNext();

    std::mutex mutex_;
    /// The waiting tasks of each sender who is running one or is in line.
    std::map<std::string, std::deque<std::function<void()>>> tasks_;
    std::deque<std::string> line_;  ///< Senders who wait, and are running nothing.
    std::size_t running_ = 0;
    std::size_t waiting_ = 0;
    std::vector<Unsent> unsent_;
    WorkerPool threads_{mostRunning};
};

}  // namespace caviar::http
