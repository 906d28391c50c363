#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/parts/keys.h"

namespace caviar::core {

/// A resource and a user, and times at which they are paired.
struct Holding {
    std::string resource;
    std::string user;
    Times times;

    const std::string& on(Side side) const { return side == Side::Resource ? resource : user; }
};

/// Why a generic part refused, or where its invariant is broken.
struct Conflict {
    enum class Kind : std::uint8_t { Present, Absent, ResourceInUse, UserEngaged };

    Kind kind = Kind::Present;
    std::string resource;  ///< Of the pair that is in the way, or that is missing.
    std::string user;
    Intervals when;  ///< The times asked for at which the precondition fails. Never empty.
    Interval held;   ///< The whole interval of what is in the way at the first of them.
};

/// Empty if the operation was done.
using Objection = std::optional<Conflict>;

/// For each time, a relation between resources and users, kept in one part of a ledger.
/// It has no preconditions: the six generic parts add theirs.
class Relation {
public:
    Relation(Ledger& ledger, Part part) : ledger_(&ledger), part_(part) {}

    /// The pairs with `key` on that side, with at least all their times that meet `when`.
    std::vector<Holding> holdings(Side side, const std::string& key, const Times& when) const;
    /// At least those times of `when` at which `key` is in some pair.
    Times timesOf(Side side, const std::string& key, const Times& when) const;
    Times timesOf(const std::string& resource, const std::string& user, const Times& when) const;
    template <class Key = std::string>
    Keys<Key> keys(Side side) const {
        return {*ledger_, part_, side};
    }

    /// Objects if `key` is in a pair at some time of `when`.
    Objection requireFree(Side side, const std::string& key, const Times& when) const;
    /// Objects unless `key` is in a pair at every time of `when`.
    Objection requireHeld(Side side, const std::string& key, const Times& when) const;
    Objection requireAbsent(const std::string& resource, const std::string& user,
                            const Times& when) const;
    Objection requirePresent(const std::string& resource, const std::string& user,
                             const Times& when) const;
    /// Wherever a key on that side is in two pairs at once.
    std::vector<Conflict> sharing(Side side) const;

    void add(const std::string& resource, const std::string& user, const Times& when);
    void remove(const std::string& resource, const std::string& user, const Times& when);
    /// Removes every pair of `key` at those times, and returns what went.
    std::vector<Holding> removeAll(Side side, const std::string& key, const Times& when);

private:
    std::vector<Hold> rowsOf(const std::string& resource, const std::string& user,
                             const Times& when) const;
    void rewrite(const std::vector<Hold>& before, const Holding& after);

    Ledger* ledger_;
    Part part_;
};

}  // namespace caviar::core
