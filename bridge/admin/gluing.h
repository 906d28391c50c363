#pragma once

#include "bridge/site/transaction.h"
#include "bridge/store/exchange/spool.h"

namespace caviar::service {

/// Compares what events claim with what the ledger holds, in both directions. The claims wait on
/// disk, and one resource at a time is in memory.
class Gluing {
public:
    explicit Gluing(Transaction& tx) : tx_(tx) {}

    struct Mismatch {
        std::string_view part;  ///< In words, such as "conference room".
        std::string resource;
        std::string user;
        core::Interval when;
        bool inDates = false;
        bool isHeld = false;  ///< True if held but not claimed, false if claimed but not held.
    };

    void add(const std::string& booking, const mapping::Claim& claim, const core::Times& times);
    std::vector<Mismatch> compareWithLedger();

private:
    void note(bool held, core::Part part, const std::string& resource, const std::string& user,
              const core::Times& times);

    Transaction& tx_;
    store::Spool spool_;
};

}  // namespace caviar::service
