#pragma once

#include "bridge/site/transaction.h"

namespace caviar::service {

/// Tells the hosts of the events from which one visitor is removed: in their inbox for each event,
/// and in one mail for all.
class RemovalNotices {
public:
    RemovalNotices(Transaction& tx, std::string visitor, core::Interval dates)
        : tx_(tx), visitor_(std::move(visitor)), dates_(dates) {}

    /// Call this before the event is changed.
    void add(const store::Record& event);
    void send();

private:
    struct Notice {
        mapping::Party visitor;
        std::string events;
        bool isExternal = false;
    };

    Transaction& tx_;
    std::string visitor_;
    core::Interval dates_;
    std::map<std::string, Notice> notices_;  ///< By the host's address.
};

}  // namespace caviar::service
