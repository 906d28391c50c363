#pragma once

#include <string>
#include <vector>

#include "bridge/store/database.h"

namespace caviar::store {

/// Someone who was erased from an event, and whom its organizer's own copy may still name.
struct ForgottenVisitor {
    std::string alias;
    std::string digests;  ///< See mapping::Alias::digests.
};

class Forgotten {
public:
    explicit Forgotten(Database& database) : database_(database) {}

    void add(std::string_view uid, const ForgottenVisitor& visitor);
    std::vector<ForgottenVisitor> in(std::string_view uid) const;

private:
    Database& database_;
};

}  // namespace caviar::store
