#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "bridge/store/facts.h"

namespace caviar::mail {

/// The messages of one mailbox that could not be processed, and are waiting for a retry.
class SetAside {
public:
    /// What was listed under another UIDVALIDITY is forgotten.
    SetAside(store::Facts facts, const std::string& mailbox, std::int64_t validity);

    /// The reasons, by UID.
    const std::map<std::int64_t, std::string>& messages() const { return messages_; }

    void add(std::int64_t uid, const std::string& reason);
    void remove(std::int64_t uid);

private:
    void save();

    store::Facts facts_;
    std::string fact_;
    std::map<std::int64_t, std::string> messages_;
};

}  // namespace caviar::mail
