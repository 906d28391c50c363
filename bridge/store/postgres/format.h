#pragma once

#include "bridge/store/postgres/connection.h"

namespace caviar::store::postgres {

/// Whether the connection's schema has caviar's tables.
bool hasTables(Connection& database);

/// Migrates the tables to the current format in one transaction. Tables of a newer release are
/// refused and left unchanged.
void migrate(Connection& database);

}  // namespace caviar::store::postgres
