#include "bridge/admin/summaries.h"

#include <fmt/format.h>

#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/store/exchange/outcomes.h"
#include "bridge/store/facts.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using store::OutcomeEntry;

constexpr core::Tick gatheringSeconds = 900;
constexpr core::Tick secondsBetweenSummaries = 3'600;
constexpr int outcomesAtOnce = 10'000;
constexpr std::size_t mostListed = 30;
constexpr const char* lastSummaryFact = "last summary";

bool isSummaryDue(const Transaction& tx) {
    const core::Tick now = mapping::tickOf(tx.now);
    const std::vector<OutcomeEntry> oldest = store::Outcomes(tx.database).unsent(1);
    if (oldest.empty() || oldest.front().time + gatheringSeconds > now) return false;
    const auto last = ical::toInteger(store::Facts(tx.database).get(lastSummaryFact).value_or(""));
    return !last || *last + secondsBetweenSummaries <= now;
}

std::string summaryText(const Transaction& tx, const std::vector<const OutcomeEntry*>& entries) {
    const mapping::Words& say = tx.config.words();
    std::string text = say("summary.opening") + '\n';
    for (std::size_t place = 0; place < std::min(entries.size(), mostListed); ++place) {
        const OutcomeEntry& each = *entries[place];
        const std::string heading =
            say("summary.entry", mapping::timestamp(each.time, *tx.config.zone()),
                each.sender.empty() ? say("summary.nobody") : each.sender, each.subject);
        text += fmt::format("\n{}\n{}\n", heading, each.reason);
    }
    if (entries.size() > mostListed) {
        text += fmt::format(
            "\n{}\n",
            say.count("summary.more", static_cast<std::int64_t>(entries.size() - mostListed)));
    }
    return fmt::format("{}\n{}", text, say("summary.link", tx.config.publicUrl() + "/mail-log"));
}

void queueSummaries(Transaction& tx) {
    if (!isSummaryDue(tx)) return;  // Another server has just done it.
    const std::vector<OutcomeEntry> unsent = store::Outcomes(tx.database).unsent(outcomesAtOnce);
    std::map<std::string, std::vector<const OutcomeEntry*>> byPerson;
    for (const OutcomeEntry& each : unsent) {
        for (const std::string_view person : ical::split(each.told, ' ')) {
            byPerson[std::string(person)].push_back(&each);
        }
    }
    for (const auto& [person, entries] : byPerson) {
        mailNotice(tx, person, tx.config.words().count("summary.subject", std::ssize(entries)),
                   summaryText(tx, entries));
    }
    store::Outcomes(tx.database).markSent(unsent.back().id);
    store::Facts(tx.database).set(lastSummaryFact, std::to_string(mapping::tickOf(tx.now)));
}

}  // namespace

void sendSummaries(Session& session) {
    if (isSummaryDue(session.read())) session.write(queueSummaries);
}

}  // namespace caviar::service
