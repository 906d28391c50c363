#pragma once

#include <curl/curl.h>

#include <array>

#include "bridge/net/bounds.h"
#include "bridge/net/failure.h"

namespace caviar::net {

/// A libcurl handle, which keeps its connection from one exchange to the next. For one thread.
class Curl {
public:
    Curl();
    Curl(const Curl&) = delete;
    Curl& operator=(const Curl&) = delete;
    ~Curl();

    /// Forgets the options of the last exchange. A scheme ending in +starttls insists on TLS.
    void begin(const config::Url& url, const Bounds& bounds);

    void set(CURLoption option, long value) { curl_easy_setopt(handle_, option, value); }
    void set(CURLoption option, const std::string& text) {
        curl_easy_setopt(handle_, option, text.c_str());
    }
    void set(CURLoption option, const std::vector<std::string>& list);

    /// `bytes` must last until `perform` returns.
    void upload(std::string_view bytes);

    /// Returns what was downloaded. Throws Failure.
    std::string perform();

    /// The last status code, and the header or reply lines, also after a failure.
    long status() const;
    const std::vector<std::string>& lines() const { return lines_; }

private:
    struct ListCloser {
        void operator()(curl_slist* list) const { curl_slist_free_all(list); }
    };

    void connectCallbacks();
    Failure failure(CURLcode code) const;

    CURL* handle_;
    std::string host_;
    Bounds bounds_;
    std::unique_ptr<curl_slist, ListCloser> list_;
    std::string_view upload_;
    std::size_t uploaded_ = 0;
    std::string download_;
    std::vector<std::string> lines_;
    std::array<char, CURL_ERROR_SIZE> error_{};
};

}  // namespace caviar::net
