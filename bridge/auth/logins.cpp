#include "bridge/auth/logins.h"

#include <fmt/compile.h>
#include <openssl/evp.h>

#include <algorithm>

#include "bridge/auth/passwords.h"
#include "bridge/store/random.h"

namespace caviar::auth {
namespace {

using namespace std::chrono_literals;

constexpr auto rememberedFor = 1h;  // Longer than the clients' half-hourly sync, which renews it.
constexpr auto failuresCountFor = 15min;
constexpr auto pauseBetweenGuesses = 500ms;
constexpr auto longestWait = 5s;
constexpr int freeGuessesAtUser = 10;
constexpr int freeGuessesInAll = 100;
constexpr std::size_t mostEntries = 50'000;

std::string userKey(const Attempt& attempt) {
    return attempt.client + ' ' + attempt.name.substr(0, 254);
}

}  // namespace

Logins::Logins() : key_(store::randomHex(32)), decoyHash_(hashPassword(key_)) {}

/// The cache key. It includes the stored hash, so a changed password or a removed user takes effect
/// at once. It includes the client, so that no other address can test guesses on the cache at full
/// speed.
std::string Logins::fingerprint(const Attempt& attempt) const {
    // A keyed hash that never leaves the process, so it needs none of HMAC's other properties.
    static const std::unique_ptr<EVP_MD, void (*)(EVP_MD*)> sha256(
        EVP_MD_fetch(nullptr, "SHA256", nullptr), EVP_MD_free);
    const std::string text =
        fmt::format(FMT_COMPILE("{} {} {} {} {}{}"), key_, attempt.client, attempt.storedHash,
                    attempt.name.size(), attempt.name, attempt.password);
    std::string digest(32, '\0');
    if (EVP_Digest(text.data(), text.size(), reinterpret_cast<unsigned char*>(digest.data()),
                   nullptr, sha256.get(), nullptr) != 1) {
        throw std::runtime_error("SHA-256 is not available.");
    }
    return digest;
}

std::optional<Verdict> Logins::recall(const Attempt& attempt, Clock::time_point now) {
    const std::string print = fingerprint(attempt);
    const std::lock_guard lock(mutex_);
    const auto memory = memories_.find(print);
    if (memory == memories_.end() || memory->second.until <= now) return {};
    if (!attempt.lapses) memory->second.until = now + rememberedFor;
    return memory->second.accepted ? Verdict::Accepted : Verdict::Rejected;
}

Clock::time_point Logins::takeTurn(const Attempt& attempt, Clock::time_point now) {
    const std::lock_guard lock(mutex_);
    const bool atUser = failuresOf(userKey(attempt), now).count >= freeGuessesAtUser;
    Failures& queue = failuresOf(atUser ? userKey(attempt) : attempt.client, now);
    if (!atUser && queue.count < freeGuessesInAll) return {};
    const Clock::time_point turn =
        std::clamp<Clock::time_point>(queue.nextTurn, now, now + longestWait);
    queue.nextTurn = turn + pauseBetweenGuesses;
    return turn;
}

Verdict Logins::verify(const Attempt& attempt, Clock::time_point now) {
    const bool known = !attempt.storedHash.empty();
    return conclude(
        attempt, verifyPassword(attempt.password, known ? attempt.storedHash : decoyHash_) && known,
        now);
}

Verdict Logins::conclude(const Attempt& attempt, bool accepted, Clock::time_point now) {
    const std::string print = fingerprint(attempt);
    const std::chrono::seconds brief = accepted ? 5min : 10s;
    std::unique_lock lock(mutex_);
    if (memories_.size() >= mostEntries) {
        std::erase_if(memories_, [&](const auto& each) {
            return !each.second.accepted || each.second.until <= now;
        });
    }
    memories_[print] = {accepted, now + (attempt.lapses ? brief : rememberedFor)};
    if (accepted) failures_.erase(userKey(attempt));
    lock.unlock();
    return accepted ? Verdict::Accepted : countFailure(attempt, now);
}

Verdict Logins::countFailure(const Attempt& attempt, Clock::time_point now) {
    const std::lock_guard lock(mutex_);
    for (const std::string& key : {attempt.client, userKey(attempt)}) {
        Failures& failures = failuresOf(key, now);
        ++failures.count;
        failures.last = now;
    }
    return failuresOf(userKey(attempt), now).count > freeGuessesAtUser ? Verdict::Throttled
                                                                       : Verdict::Rejected;
}

Logins::Failures& Logins::failuresOf(const std::string& key, Clock::time_point now) {
    const auto isOld = [&](const Failures& each) {
        return each.count == 0 || each.last + failuresCountFor < now;
    };
    if (failures_.size() >= mostEntries) {
        std::erase_if(failures_, [&](const auto& each) { return isOld(each.second); });
    }
    Failures& failures = failures_[key];
    if (isOld(failures)) failures = {};
    return failures;
}

}  // namespace caviar::auth
