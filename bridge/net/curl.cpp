#include "bridge/net/curl.h"

#include <fmt/core.h>

#include "mapping/ical/text.h"

namespace caviar::net {
namespace {

constexpr std::chrono::seconds timeToConnect{10};

CURL* newHandle() {
    static const CURLcode started = curl_global_init(CURL_GLOBAL_DEFAULT);
    CURL* handle = started == CURLE_OK ? curl_easy_init() : nullptr;
    if (handle == nullptr) throw Failure("libcurl could not be started.");
    return handle;
}

}  // namespace

Curl::Curl() : handle_(newHandle()) {}

Curl::~Curl() {
    set(CURLOPT_SERVER_RESPONSE_TIMEOUT, 1);  // Nothing depends on the answer to a goodbye.
    curl_easy_cleanup(handle_);
}

void Curl::begin(const config::Url& url, const Bounds& bounds) {
    curl_easy_reset(handle_);
    host_ = url.host + url.port;
    bounds_ = bounds;
    download_.clear();
    lines_.clear();
    config::Url plain = url;
    plain.scheme = url.scheme.substr(0, url.scheme.find('+'));
    if (plain.scheme != url.scheme) set(CURLOPT_USE_SSL, CURLUSESSL_ALL);
    set(CURLOPT_URL, plain.toString());
    set(CURLOPT_PATH_AS_IS, 1);
    set(CURLOPT_NOSIGNAL, 1);
    set(CURLOPT_TIMEOUT, bounds.time.count());
    set(CURLOPT_SERVER_RESPONSE_TIMEOUT, bounds.time.count());
    set(CURLOPT_CONNECTTIMEOUT, std::min(bounds.time, timeToConnect).count());
    if (!bounds.caFile.empty()) set(CURLOPT_CAINFO, bounds.caFile.string());
    if (config::isLoopback(url.host)) set(CURLOPT_PROXY, "");
    connectCallbacks();
}

void Curl::connectCallbacks() {
    const curl_write_callback onData = [](char* data, std::size_t, std::size_t size, void* self) {
        Curl& curl = *static_cast<Curl*>(self);
        if (curl.download_.size() + size > curl.bounds_.bytes) return std::size_t{0};
        curl.download_.append(data, size);
        return size;
    };
    const curl_write_callback onLine = [](char* data, std::size_t, std::size_t size, void* self) {
        std::vector<std::string>& lines = static_cast<Curl*>(self)->lines_;
        constexpr std::size_t mostLines = 1'000;
        if (lines.size() < mostLines) lines.emplace_back(ical::trim({data, size}));
        return size;
    };
    const curl_xferinfo_callback onProgress = [](void* self, curl_off_t, curl_off_t, curl_off_t,
                                                 curl_off_t) {
        return static_cast<Curl*>(self)->bounds_.stop.stop_requested() ? 1 : 0;
    };
    curl_easy_setopt(handle_, CURLOPT_WRITEFUNCTION, onData);
    curl_easy_setopt(handle_, CURLOPT_HEADERFUNCTION, onLine);
    curl_easy_setopt(handle_, CURLOPT_XFERINFOFUNCTION, onProgress);
    curl_easy_setopt(handle_, CURLOPT_ERRORBUFFER, error_.data());
    for (const CURLoption each :
         {CURLOPT_WRITEDATA, CURLOPT_HEADERDATA, CURLOPT_XFERINFODATA, CURLOPT_READDATA}) {
        curl_easy_setopt(handle_, each, this);
    }
    set(CURLOPT_NOPROGRESS, 0);
}

void Curl::set(CURLoption option, const std::vector<std::string>& list) {
    list_.reset();
    for (const std::string& each : list) {
        list_.reset(curl_slist_append(list_.release(), each.c_str()));
    }
    curl_easy_setopt(handle_, option, list_.get());
}

void Curl::upload(std::string_view bytes) {
    upload_ = bytes;
    uploaded_ = 0;
    const curl_read_callback onRead = [](char* data, std::size_t, std::size_t most, void* self) {
        Curl& curl = *static_cast<Curl*>(self);
        const std::size_t size = curl.upload_.copy(data, most, curl.uploaded_);
        curl.uploaded_ += size;
        return size;
    };
    // For another try, when a kept connection proves to be closed.
    const curl_seek_callback onSeek = [](void* self, curl_off_t offset, int) {
        static_cast<Curl*>(self)->uploaded_ = static_cast<std::size_t>(offset);
        return CURL_SEEKFUNC_OK;
    };
    curl_easy_setopt(handle_, CURLOPT_READFUNCTION, onRead);
    curl_easy_setopt(handle_, CURLOPT_SEEKFUNCTION, onSeek);
    curl_easy_setopt(handle_, CURLOPT_SEEKDATA, this);
    set(CURLOPT_UPLOAD, 1);
    set(CURLOPT_INFILESIZE, static_cast<long>(bytes.size()));
}

std::string Curl::perform() {
    const CURLcode code =
        bounds_.stop.stop_requested() ? CURLE_ABORTED_BY_CALLBACK : curl_easy_perform(handle_);
    if (code != CURLE_OK) throw failure(code);
    return std::move(download_);
}

long Curl::status() const {
    long code = 0;
    curl_easy_getinfo(handle_, CURLINFO_RESPONSE_CODE, &code);
    return code;
}

Failure Curl::failure(CURLcode code) const {
    switch (code) {
        case CURLE_ABORTED_BY_CALLBACK:
            return Failure("The server is stopping.", Failure::Cause::Stopped);
        case CURLE_OPERATION_TIMEDOUT:
            return Failure(host_ + " did not answer in time.", Failure::Cause::TimedOut);
        case CURLE_WRITE_ERROR:
            return Failure(fmt::format("{} sent more than {} bytes.", host_, bounds_.bytes),
                           Failure::Cause::TooLarge);
        case CURLE_COULDNT_CONNECT: return Failure(host_ + " takes no connection.");
        case CURLE_LOGIN_DENIED: return Failure(host_ + " refused the login.");
        default:
            return Failure(
                fmt::format("{}: {}.", host_,
                            error_.front() != '\0' ? error_.data() : curl_easy_strerror(code)));
    }
}

}  // namespace caviar::net
