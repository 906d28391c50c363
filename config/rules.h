#pragma once

// The site's own rules: [policy], the same keys on a [[resource]], groups, pools and retention.

#include <map>

#include "config/table.h"
#include "mapping/model/resource_kind.h"

namespace caviar::config {

/// Reads the key `kind`, which must name one of `kinds`. Without it, the first counts.
mapping::Role readKind(const Table& table, const std::vector<mapping::ResourceKind>& kinds);

/// Reads the keys that [policy] and a [[resource]] have in common.
class RuleReader {
public:
    RuleReader(const Table& root, std::vector<RuleKey> declared);

    /// Returns `others` plus the keys of the rules.
    std::vector<std::string> keys(std::vector<std::string> others) const;

    /// Reads a resource's rules. Its own keys override the defaults.
    void read(const Table& table, Resource& resource) const;

private:
    std::vector<std::string> people(const Table& table, std::string_view key) const;
    void readForAnyKind(const Table& table, Resource& resource) const;

    std::vector<RuleKey> declared_;
    std::map<std::string, std::vector<std::string>> groups_;
    Table defaults_;
};

/// Call this after all resources have been read. `tables` are their TOML tables.
void checkParts(const std::vector<Table>& tables, const std::vector<Resource>& resources);

std::vector<Pool> readPools(const Table& root, const Settings& settings);
Retention readRetention(const Table& root);

/// Such as "Mon-Fri 08:00-18:00, Sat 09:00-12:00". Empty if it is not of that form.
std::optional<core::Intervals> parseHours(std::string_view text);

}  // namespace caviar::config
