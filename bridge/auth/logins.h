#pragma once

#include <chrono>
#include <mutex>
#include <optional>
#include <string>
#include <unordered_map>

namespace caviar::auth {

using Clock = std::chrono::steady_clock;

struct Attempt {
    std::string client;  ///< The address that it comes from.
    std::string name;
    std::string password;
    std::string storedHash;  ///< Empty if there is no such user.
    bool lapses = false;  ///< Another server decides, so a verdict is valid for only a few minutes.
};

enum class Verdict : std::uint8_t { Accepted, Rejected, Throttled };

/// Checks passwords, caches the results for a while, and slows down guessing. Thread-safe.
///
/// Guessing is slowed by delaying attempts, never by refusing them unchecked, so the right password
/// always gets in. Delays are kept for each client address, so guesses from one address delay no
/// other, and a cached login does not wait at all.
class Logins {
public:
    Logins();

    /// The verdict, if the very same attempt has been checked lately. Takes microseconds.
    std::optional<Verdict> recall(const Attempt& attempt, Clock::time_point now);

    /// Reserves the time at which `verify` may be called, at most a few seconds ahead. For a client
    /// that has not been guessing it is far in the past, which puts it ahead of all that have.
    Clock::time_point takeTurn(const Attempt& attempt, Clock::time_point now);

    /// Takes tens of milliseconds, as long for an unknown user as for a known one.
    Verdict verify(const Attempt& attempt, Clock::time_point now);

    /// Like `verify`, for a password that the caller has checked.
    Verdict conclude(const Attempt& attempt, bool accepted, Clock::time_point now);
    /// For an attempt that could not be fully checked. It slows the next one, and is not cached.
    Verdict countFailure(const Attempt& attempt, Clock::time_point now);

private:
    struct Memory {
        bool accepted = false;
        Clock::time_point until;
    };
    struct Failures {
        int count = 0;
        Clock::time_point last;
        Clock::time_point nextTurn;
    };

    std::string fingerprint(const Attempt& attempt) const;
    Failures& failuresOf(const std::string& key, Clock::time_point now);

    std::string key_;
    std::string decoyHash_;
    std::mutex mutex_;
    std::unordered_map<std::string, Memory> memories_;
    std::unordered_map<std::string, Failures> failures_;
};

}  // namespace caviar::auth
