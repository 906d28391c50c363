#pragma once

// What is particular to Google's APIs: their errors, their pages and their quota.

#include <condition_variable>
#include <functional>
#include <mutex>

#include "bridge/connectors/workspace/api.h"

namespace caviar::workspace {

/// Spaces out calls so that no minute has more than the 600 that one user may make. Thread-safe.
class GoogleQuota {
public:
    /// Returns when one more call may be made, or at a stop.
    void wait(const std::stop_token& stop);

private:
    std::mutex mutex_;
    std::condition_variable_any stopped_;
    std::chrono::steady_clock::time_point next_;
};

/// The body of a reply that succeeded, or the Fault that it means.
Result<Json> googleResult(const Result<Reply>& result);

/// Every page of a list.
struct GoogleList {
    std::vector<Json> items;
    Json lastPage;
};

/// `get` fetches a path. `path` has a query already. A page may be empty and yet not the last.
Result<GoogleList> googleList(const std::string& path,
                              const std::function<Result<Reply>(const std::string&)>& get);

}  // namespace caviar::workspace
