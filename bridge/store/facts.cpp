#include "bridge/store/facts.h"

namespace caviar::store {

std::optional<std::string> Facts::get(std::string_view name) const {
    return database_.query("SELECT value FROM facts WHERE name = $1", name).first(firstText);
}

void Facts::set(std::string_view name, std::string_view value) {
    if (get(name) != value) {
        database_.run(
            "INSERT INTO facts VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2", name,
            value);
    }
}

}  // namespace caviar::store
