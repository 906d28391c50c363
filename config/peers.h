#pragma once

// The settings for other servers: the database, mail, an upstream, a directory, outside sources,
// Microsoft 365 and Google Workspace.

#include "config/table.h"

namespace caviar::config {

Storage readStorage(const Table& root);
std::optional<Mail> readMail(const Table& root);
std::optional<Upstream> readUpstream(const Table& root);
std::optional<Ldap> readLdap(const Table& root);
std::vector<Source> readSources(const Table& root, const std::vector<Resource>& resources);
std::optional<Microsoft365> readMicrosoft365(const Table& root);
std::optional<Google> readGoogle(const Table& root);
/// Reads the keys with which a [[resource]] joins one of those two.
void readWorkspaceKeys(const Table& root, const Table& table, Resource& resource);

}  // namespace caviar::config
