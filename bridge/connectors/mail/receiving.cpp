#include "bridge/connectors/mail/receiving.h"

#include <fmt/core.h>

#include "bridge/base/log.h"
#include "bridge/connectors/mail/intake/intake.h"
#include "bridge/connectors/mail/mime/reading.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::mail {
namespace {

Receipt takeIn(service::Session& session, Receipt::Status status,
               const std::function<service::Outcome(service::Transaction&)>& take) {
    try {
        return session.write([&](service::Transaction& tx) -> Receipt {
            const service::Outcome outcome = take(tx);
            return {status, fmt::format("{}: {}", nameOf(outcome.kind()), outcome.reason())};
        });
    } catch (const service::StaleConfiguration& error) {
        return {Receipt::Status::Later, error.what()};
    } catch (const store::StorageError& error) {
        return {Receipt::Status::Later, error.what()};
    }
}

service::Outcome logUnreadable(service::Transaction& tx) {
    service::Outcome outcome = service::Outcome::unusable(tx.config.words()("summary.no_mail"),
                                                          service::Told::inSummary(tx, {}));
    logOutcome(tx, {}, outcome);
    return outcome;
}

}  // namespace

Receipt receive(service::Session& session, std::string_view message, const Envelope& envelope) {
    std::optional<service::Incoming> incoming =
        read(message, session.config().settings().mail.value().trustedAuthserv);
    if (!incoming) {
        log::warn("What was delivered is no mail message.");
        return takeIn(session, Receipt::Status::Unreadable, logUnreadable);
    }
    for (const std::string& each : envelope.recipients) {
        incoming->recipients.push_back(ical::lower(each));
    }
    if (envelope.fromNobody) incoming->origin = service::Incoming::Origin::Reaction;
    Receipt receipt = takeIn(session, Receipt::Status::Taken,
                             [&](service::Transaction& tx) { return takeMail(tx, *incoming); });
    receipt.words = mapping::printable(receipt.words);
    log::info(mapping::printable(fmt::format(
        "Mail <{}> from {}: {}", ical::shortened(incoming->id, 200),
        incoming->from.empty() ? "nobody" : ical::shortened(incoming->from, 200), receipt.words)));
    return receipt;
}

}  // namespace caviar::mail
