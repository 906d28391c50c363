#include "bridge/connectors/upstream/upstream.h"

namespace caviar::remote {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t largestAnswer = std::size_t{256} << 20U;
constexpr std::size_t mostNotes = 200'000;

net::Bounds boundsOf(const config::Upstream& settings, std::chrono::seconds longest,
                     const std::stop_token& stop) {
    return {std::min<std::chrono::seconds>(std::chrono::seconds(settings.timeoutSeconds), longest),
            largestAnswer, settings.caFile, stop};
}

}  // namespace

DavClient Upstream::client(const config::Upstream& settings, caldav::Headers login,
                           const std::stop_token& stop) {
    return {settings.account.url, std::move(login), boundsOf(settings, 1h, stop), &breaker_};
}

DavClient Upstream::hastyClient(const config::Upstream& settings, caldav::Headers login) {
    return {settings.account.url, std::move(login), boundsOf(settings, 3s, {}), &hastyBreaker_};
}

void Upstream::entrust(const config::Upstream& settings, const std::string& user,
                       caldav::Headers login) {
    const std::lock_guard lock(mutex_);
    trusts_[user] = {settings.account.url, std::move(login),
                     std::chrono::steady_clock::now() + 24h};
}

caldav::Headers Upstream::entrusted(const config::Upstream& settings, const std::string& user) {
    const std::lock_guard lock(mutex_);
    const auto trust = trusts_.find(user);
    if (trust == trusts_.end()) return {};
    if (trust->second.server == settings.account.url &&
        std::chrono::steady_clock::now() < trust->second.until) {
        return trust->second.login;
    }
    trusts_.erase(trust);
    return {};
}

void Upstream::distrust(const std::string& user) {
    const std::lock_guard lock(mutex_);
    trusts_.erase(user);
}

void Upstream::note(const std::string& subject, std::string value) {
    const std::lock_guard lock(mutex_);
    if (notes_.size() >= mostNotes) notes_.clear();  // They only save work.
    notes_[subject] = std::move(value);
}

bool Upstream::hasNoted(const std::string& subject, const std::string& value) {
    const std::lock_guard lock(mutex_);
    const auto found = notes_.find(subject);
    return found != notes_.end() && found->second == value;
}

}  // namespace caviar::remote
