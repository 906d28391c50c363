#pragma once

// The settings for other servers: the database, mail, an upstream, a directory, and outside
// sources.

#include "config/table.h"

namespace caviar::config {

Storage readStorage(const Table& root);
std::optional<Mail> readMail(const Table& root);
std::optional<Upstream> readUpstream(const Table& root);
std::optional<Ldap> readLdap(const Table& root);
std::vector<Source> readSources(const Table& root, const std::vector<Resource>& resources);

}  // namespace caviar::config
