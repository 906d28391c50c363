#pragma once

#include "bridge/store/postgres/connection.h"

namespace caviar::store::postgres {

/// Whether the connection's schema has caviar's tables.
bool hasTables(Connection& database);

/// Brings them to today's format in one transaction. Those of a newer release are refused
/// untouched.
void migrate(Connection& database);

}  // namespace caviar::store::postgres
