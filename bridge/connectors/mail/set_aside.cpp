#include "bridge/connectors/mail/set_aside.h"

#include <fmt/core.h>

#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::mail {

SetAside::SetAside(store::Facts facts, const std::string& mailbox, std::int64_t validity)
    : facts_(facts), fact_(fmt::format("set aside in {} {}", mailbox, validity)) {
    const std::string text = facts.get(fact_).value_or("");
    for (const std::string_view line : ical::split(text, '\n')) {
        const std::size_t space = line.find(' ');
        messages_.emplace(ical::toInteger(line.substr(0, space)).value_or(0),
                          line.substr(space + 1));
    }
}

void SetAside::add(std::int64_t uid, const std::string& reason) {
    messages_[uid] = mapping::printable(ical::shortened(reason, 500));
    save();
}

void SetAside::remove(std::int64_t uid) {
    messages_.erase(uid);
    save();
}

void SetAside::save() {
    std::string text;
    for (const auto& [uid, reason] : messages_) text += fmt::format("{} {}\n", uid, reason);
    facts_.set(fact_, text);
}

}  // namespace caviar::mail
