#pragma once

#include <Poco/Environment.h>

#include "bridge/store/postgres/format.h"
#include "bridge/store/random.h"

namespace caviar::test {

/// An empty schema of its own, on the server that ctest has started.
inline store::postgres::Address freshPostgres() {
    const std::string url = Poco::Environment::get("CAVIAR_POSTGRES", "");
    if (url.empty()) throw std::runtime_error("Run this by ctest, or tests/system/cluster.py.");
    const std::string schema = "test_" + store::randomHex(8);
    store::postgres::Connection({url}).script("CREATE SCHEMA " + schema);
    return {url + "?options=-csearch_path%3D" + schema};
}

}  // namespace caviar::test
