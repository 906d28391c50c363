#pragma once

// The small tables.

#include <functional>

#include "bridge/store/database.h"
#include "core/intervals.h"

namespace caviar::store {

/// Named values, such as the time zone with which the stored data was computed.
class Facts {
public:
    explicit Facts(Database& database) : database_(database) {}

    std::optional<std::string> get(std::string_view name) const;
    void set(std::string_view name, std::string_view value);

private:
    Database& database_;
};

/// Records tasks that must happen only once, such as reminders.
class DoneTasks {
public:
    explicit DoneTasks(Database& database) : database_(database) {}

    bool isDone(std::string_view name) const;
    /// Marks the task as done until at least `until`. Returns false if it already was.
    bool markDone(std::string_view name, std::int64_t until);
    void forgetOld(std::int64_t now);

private:
    Database& database_;
};

/// A secret address. Its token has 160 random bits.
struct Link {
    std::string token;
    std::string kind;
    std::string subject;
    std::int64_t made = 0;
};

class Links {
public:
    explicit Links(Database& database) : database_(database) {}

    std::optional<Link> find(std::string_view token) const;
    std::optional<Link> find(std::string_view kind, std::string_view subject) const;
    std::vector<Link> all() const;
    /// The subject's token, made if there is none.
    std::string tokenFor(std::string_view kind, std::string_view subject, std::int64_t now);
    void revoke(std::string_view kind, std::string_view subject);
    void revokeAll(std::string_view subject);

private:
    Database& database_;
};

struct Removal {
    std::string visitor;
    core::Interval dates;
    std::string token;  ///< Written into the event, so a copy that has it has seen the removal.
};

class Removals {
public:
    explicit Removals(Database& database) : database_(database) {}

    void add(std::string_view owner, std::string_view uid, const Removal& removal);
    std::vector<Removal> of(std::string_view owner, std::string_view uid) const;

private:
    Database& database_;
};

struct JournalEntry {
    std::int64_t time = 0;
    std::string actor;
    std::string operation;
    std::string uid;
    std::string detail;
    std::int64_t id = 0;
};

class Journal {
public:
    explicit Journal(Database& database) : database_(database) {}

    void add(const JournalEntry& entry);
    /// Oldest first.
    void forEach(const std::optional<std::string>& uid,
                 const std::function<void(const JournalEntry&)>& visit) const;
    /// The entries before the id `before` whose actor, UID or detail contains the text, newest
    /// first.
    std::vector<JournalEntry> latest(std::int64_t before, std::string_view text, int most) const;

private:
    Database& database_;
};

}  // namespace caviar::store
